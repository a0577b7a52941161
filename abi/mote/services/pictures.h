/* The pictures that a camera's pack holds for programs, as `mailAttachPic` numbers them. */
#ifndef MOTE_SERVICES_PICTURES_H
#define MOTE_SERVICES_PICTURES_H

#include "mote/abi.h"

#define MOTE_PICTURES_SERVICE "pictures"
#define MOTE_PICTURES_VERSION 1

typedef struct mote_pictures {
  uint32_t size;
  void* self;
  /* A JPEG file, valid until control returns to the runtime; or NULL if there is none. */
  const uint8_t* (*jpeg)(void* self, int32_t number, size_t* count);
} mote_pictures;

#endif
