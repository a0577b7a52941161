/* Answers what is sent to a multicast group. The pack net offers this. Each function takes `self` first. */
#ifndef MOTE_SERVICES_MULTICAST_H
#define MOTE_SERVICES_MULTICAST_H

#include "mote/abi.h"

#define MOTE_MULTICAST_SERVICE "multicast"
#define MOTE_MULTICAST_VERSION 1

typedef struct mote_datagram {
  uint32_t size;
  const char* bytes;
  size_t count;
  const char* own_address; /* at which its sender reaches this machine */
} mote_datagram;

typedef void (*mote_datagram_handler)(void* user, const mote_datagram* datagram);

typedef struct mote_multicast {
  uint32_t size;
  void* self;
  /* The group is joined anew whenever the network changes. Gives 0, with the reason logged, if that is not allowed. */
  mote_id (*join)(void* self, const char* group, uint16_t port, mote_datagram_handler handler, void* user);
  /* From within a handler: sends a datagram to the sender alone. */
  void (*answer)(void* self, const char* bytes, size_t count);
  /* Not from within a handler. A pack leaves its groups before it is unloaded. */
  void (*leave)(void* self, mote_id membership);
} mote_multicast;

#endif
