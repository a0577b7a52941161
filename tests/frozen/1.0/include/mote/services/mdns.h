/* Announces services by multicast DNS, over IPv4 and IPv6. The pack net offers this. Each function takes `self` first.
 */
#ifndef MOTE_SERVICES_MDNS_H
#define MOTE_SERVICES_MDNS_H

#include "mote/abi.h"

#define MOTE_MDNS_SERVICE "mdns"
#define MOTE_MDNS_VERSION 1

/* Names are single labels, or two for the type, and have no ".local". Each list ends with NULL, and may be NULL. */
typedef struct mote_mdns_service {
  uint32_t size;
  const char* instance; /* "Kitchen light". If another machine has it, a number is added; likewise to the host. */
  const char* type;     /* "_hap._tcp" */
  const char* host;     /* or NULL for the device's host name */
  uint16_t port;
  const char* const* texts;    /* "key=value" */
  const char* const* subtypes; /* "_L3840" */
} mote_mdns_service;

typedef struct mote_mdns {
  uint32_t size;
  void* self;
  /* The service is copied. Gives 0, with the reason logged, if it cannot be announced. */
  mote_id (*add)(void* self, const mote_mdns_service* service);
  /* Announces other texts. */
  bool (*set_texts)(void* self, mote_id service, const char* const* texts);
  /* Says that it has gone. A pack removes its own before it is unloaded. */
  void (*remove)(void* self, mote_id service);
} mote_mdns;

#endif
