/* TCP connections to the hosts that programs may reach, or to a scenario's peers. The pack net offers this. Each
 * function takes `self` first. */
#ifndef MOTE_SERVICES_TCP_H
#define MOTE_SERVICES_TCP_H

#include "mote/abi.h"

#define MOTE_TCP_SERVICE "tcp"
#define MOTE_TCP_VERSION 1

/* Its functions are called from the loop, and none after `close` or `ended`. */
typedef struct mote_tcp_request {
  uint32_t size;
  const char* host;
  uint16_t port;
  void* user;
  void (*opened)(void* user);
  void (*received)(void* user, const uint8_t* bytes, size_t count);
  /* It could not be made, or is over. It need not be closed. */
  void (*ended)(void* user, const char* reason);
} mote_tcp_request;

/* Connections end without notice when the service goes. */
typedef struct mote_tcp {
  uint32_t size;
  void* self;
  mote_id (*connect)(void* self, const mote_tcp_request* request);
  /* Queues the bytes. False if it is not open. */
  bool (*send)(void* self, mote_id connection, const uint8_t* bytes, size_t count);
  /* A pack closes its connections before it is unloaded. */
  void (*close)(void* self, mote_id connection);
} mote_tcp;

#endif
