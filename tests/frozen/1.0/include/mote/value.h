/* The values that pass between programs and packs. */
#ifndef MOTE_VALUE_H
#define MOTE_VALUE_H

#include "mote/abi.h"

/* A scalar is MOTE_INT or MOTE_FLOAT. The narrow types occur only as elements of arrays. */
typedef enum mote_type {
  MOTE_VOID,
  MOTE_INT,
  MOTE_FLOAT,
  MOTE_CHAR, /* 0..255 in one byte */
  MOTE_BYTE, /* like MOTE_CHAR, but declared as binary data */
  MOTE_INT16,
  MOTE_UINT16
} mote_type;

typedef union mote_scalar {
  int32_t i;
  float f;
} mote_scalar;

/* A scalar or an array. A variable passed by reference is an array of one element. The layout is fixed. */
typedef struct mote_value {
  union {
    int32_t i;
    float f;
    void* data; /* Elements need not be aligned, and text need not be terminated: mind `length`. */
  } as;
  uint32_t length; /* in elements; 0 for a scalar */
  uint8_t type;    /* a mote_type */
  bool is_array;
} mote_value;

static inline size_t mote_type_size(int type) {
  switch (type) {
    case MOTE_INT:
    case MOTE_FLOAT: return 4;
    case MOTE_INT16:
    case MOTE_UINT16: return 2;
    case MOTE_CHAR:
    case MOTE_BYTE: return 1;
    default: return 0;
  }
}

/* The conversion that programs use: it truncates and saturates, and NaN gives the largest int. */
static inline int32_t mote_float_to_int(float value) {
  if (!(value < 2147483648.0F)) return INT32_MAX;
  return value < -2147483648.0F ? INT32_MIN : (int32_t)value;
}

#endif
