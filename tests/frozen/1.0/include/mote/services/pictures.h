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
  /* Replaces one with a copy of that JPEG file. False if there is no such number. */
  bool (*store)(void* self, int32_t number, const uint8_t* jpeg, size_t count);
} mote_pictures;

/* From the firmware's scale, on which 1 is the best and 63 the worst, to libjpeg's. 12 is 85. */
static inline int mote_jpeg_quality(int32_t quality) {
  if (quality < 1) return 99;
  return 100 - (quality < 63 ? quality : 63) * 5 / 4;
}

#endif
