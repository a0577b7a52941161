/* What programs reach through the builtins `bcall`, `fcall` and `pluginQuery`. A pack offers one service for each
 * function, under a prefix below and the name or the decimal index that programs pass: "bcall.mb_crc16", "query.3". */
#ifndef MOTE_SERVICES_EXPORTS_H
#define MOTE_SERVICES_EXPORTS_H

#include "mote/abi.h"

#define MOTE_BCALL_PREFIX "bcall."
#define MOTE_FCALL_PREFIX "fcall."
#define MOTE_QUERY_PREFIX "query."
#define MOTE_EXPORTS_VERSION 1

typedef struct mote_bcall {
  uint32_t size;
  void* user;
  /* What it changes in `bytes` reaches the program's array. */
  int32_t (*call)(void* user, uint8_t* bytes, uint32_t count);
} mote_bcall;

typedef struct mote_fcall {
  uint32_t size;
  void* user;
  float (*call)(void* user, float x, float y);
} mote_fcall;

typedef struct mote_query {
  uint32_t size;
  void* user;
  /* The text, which may be NULL, is copied at once. */
  const char* (*call)(void* user, int32_t first, int32_t second);
} mote_query;

#endif
