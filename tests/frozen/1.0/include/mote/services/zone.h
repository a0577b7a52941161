/* A time zone in place of the system's, which `utc_offset` in host.h then follows. The pack device offers this. */
#ifndef MOTE_SERVICES_ZONE_H
#define MOTE_SERVICES_ZONE_H

#include "mote/abi.h"

#define MOTE_ZONE_SERVICE "zone"
#define MOTE_ZONE_VERSION 1

typedef struct mote_zone {
  uint32_t size;
  void* self;
  int32_t (*utc_offset)(void* self, int64_t unix_time);
} mote_zone;

#endif
