/* Fetches by HTTP or HTTPS, under the rules that hold for programs. The pack net offers this. Each function takes
 * `self` first. */
#ifndef MOTE_SERVICES_FETCH_H
#define MOTE_SERVICES_FETCH_H

#include "mote/abi.h"

#define MOTE_FETCH_SERVICE "fetch"
#define MOTE_FETCH_VERSION 1

/* `problem` is NULL if the bytes are the whole body of a success. */
typedef void (*mote_fetch_action)(void* user, const char* problem, const char* bytes, size_t count);

typedef struct mote_fetch {
  uint32_t size;
  void* self;
  /* `done` is called once, from the loop, unless this is cancelled or the service goes first. */
  mote_id (*start)(void* self, const char* url, size_t largest, mote_fetch_action done, void* user);
  /* A pack cancels its own before it is unloaded. */
  void (*cancel)(void* self, mote_id fetch);
} mote_fetch;

#endif
