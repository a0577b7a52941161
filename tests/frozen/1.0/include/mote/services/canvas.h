/* The screen, its touches and programs' images. The pack display offers this. Each function takes `self` first. */
#ifndef MOTE_SERVICES_CANVAS_H
#define MOTE_SERVICES_CANVAS_H

#include "mote/abi.h"

#define MOTE_CANVAS_SERVICE "canvas"
#define MOTE_CANVAS_VERSION 1

/* RGB565, row after row with no gaps. The pixels are valid until control returns to the runtime. The layout is fixed.
 */
typedef struct mote_surface {
  uint16_t* pixels; /* NULL if there is none */
  int32_t width;
  int32_t height;
} mote_surface;

/* 0xAARRGGBB, not premultiplied, and otherwise likewise. */
typedef struct mote_bitmap {
  const uint32_t* pixels;
  int32_t width;
  int32_t height;
} mote_bitmap;

/* Any of the functions may be NULL. Places are those of `screen`, which is rotated already. */
typedef struct mote_canvas_listener {
  uint32_t size;
  void* user;
  /* A frame is about to be shown, compared or saved: the time to draw what has changed, and to call `damage`. */
  void (*draw)(void* user);
  /* A finger has come down, has moved or has left. */
  void (*touch)(void* user, bool is_down, int32_t x, int32_t y);
  /* The screen has another size or rotation, and is blank. */
  void (*resize)(void* user);
  /* One of a program's images has been drawn into, replaced or freed. It is called just before `draw`. */
  void (*image_changed)(void* user, mote_slot* slot, int32_t number);
} mote_canvas_listener;

typedef struct mote_canvas {
  uint32_t size;
  void* self;
  /* The listener is copied. A pack forgets its own before it is unloaded. */
  mote_id (*listen)(void* self, const mote_canvas_listener* listener);
  void (*forget)(void* self, mote_id listener);
  /* Has `draw` called within a sixtieth of a second. Within `draw`, it asks for the frame after this one. */
  void (*request_frame)(void* self);
  /* To draw into. What was drawn stays there. */
  mote_surface (*screen)(void* self);
  /* Says that a part of the screen has been drawn into. Only such parts are sent to the panel. */
  void (*damage)(void* self, int32_t x, int32_t y, int32_t width, int32_t height);
  /* One of a program's image slots, for reading. */
  mote_surface (*image)(void* self, mote_slot* slot, int32_t number);
  /* Reads a JPEG or a PNG among the files that the slot may use. Returns NULL, or why it cannot. Both that and the
   * bitmap are valid until the next call. */
  const char* (*load)(void* self, mote_slot* slot, const char* path, mote_bitmap* bitmap);
} mote_canvas;

#endif
