/* Paths on the web server, and tabs in its IDE. The pack web offers this. Each function takes `self` first. A request
 * has passed the checks of its host, its origin and its password before a handler sees it. */
#ifndef MOTE_SERVICES_ROUTES_H
#define MOTE_SERVICES_ROUTES_H

#include "mote/builtin.h"

#define MOTE_ROUTES_SERVICE "routes"
#define MOTE_ROUTES_VERSION 1

enum {
  /* It is like a program's endpoint, which web.open_endpoints frees from the password. */
  MOTE_ROUTE_ENDPOINT = 1 << 0,
  /* It is served at web.stream_listen too. */
  MOTE_ROUTE_STREAM = 1 << 1
};

typedef struct mote_web_request {
  uint32_t size;
  mote_id id; /* to respond to */
  const char* method;
  const char* path;
  const char* body; /* of up to 256 kB */
  size_t body_size;
} mote_web_request;

/* It must lead to one `respond`, now or within web.idle_time. */
typedef void (*mote_route_handler)(void* user, const mote_web_request* request);

typedef struct mote_routes {
  uint32_t size;
  void* self;
  /* A path with a * at its end stands for all that start with the rest. Gives 0 if it is taken. */
  mote_id (*add)(void* self, const char* path, uint32_t flags, mote_route_handler handler, void* user);
  /* Has the IDE show the page at that path as a tab. */
  mote_id (*add_panel)(void* self, const char* title, const char* path);
  /* Has the main page include that HTML, after the rows. */
  mote_id (*add_html)(void* self, const char* html);
  /* Whichever of these three. A pack removes its own before it is unloaded. */
  void (*remove)(void* self, mote_id added);
  /* An argument of the query or the form, valid until the response; or NULL. */
  const char* (*argument)(void* self, mote_id request, const char* name);
  /* Harmless if the client has gone. */
  void (*respond)(void* self, mote_id request, uint32_t status, const char* type, const char* bytes, size_t count);
  /* In place of that: a response without an end, to which each call adds a piece. While the client is behind, a piece
   * takes the place of the one before that has not begun to leave. False once the client has gone. `respond` ends it.
   */
  bool (*stream)(void* self, mote_id request, const char* type, const char* bytes, size_t count);
  /* Adds to what the caller's web callback sends. In WebOn, a first piece that starts with "HTTP/" begins a raw
   * response. False outside those callbacks, and if there is too much. */
  bool (*send)(void* self, mote_call* call, const char* bytes, size_t count);
} mote_routes;

#endif
