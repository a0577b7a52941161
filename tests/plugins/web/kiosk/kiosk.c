#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mote/pack.h"
#include "mote/services/routes.h"

typedef struct kiosk {
  const mote_routes* routes;
  mote_id route;
  mote_id panel;
} kiosk;

static void greet(void* user, const mote_web_request* request) {
  const mote_routes* routes = ((kiosk*)user)->routes;
  const char* name = routes->argument(routes->self, request->id, "name");
  char page[200];
  snprintf(page, sizeof page, "<p>%s %s for %s", request->method, request->path, name != NULL ? name : "nobody");
  routes->respond(routes->self, request->id, 200, "text/html", page, strlen(page));
}

static bool load(const mote_host* host, void** state) {
  kiosk* self = calloc(1, sizeof *self);
  if (self == NULL) return false;
  self->routes = host->find_service(host, MOTE_ROUTES_SERVICE, MOTE_ROUTES_VERSION);
  self->route = self->routes->add(self->routes->self, "/kiosk/*", 0, greet, self);
  self->panel = self->routes->add_panel(self->routes->self, "Kiosk", "/kiosk/panel");
  *state = self;
  return true;
}

static void unload(void* state) {
  kiosk* self = state;
  self->routes->remove(self->routes->self, self->route);
  self->routes->remove(self->routes->self, self->panel);
  free(self);
}

const mote_pack* mote_describe_pack(void) {
  static const mote_pack pack = {.size = sizeof pack,
                                 .abi_version = MOTE_ABI_VERSION,
                                 .name = "kiosk",
                                 .version = "1.0",
                                 .required_packs = "web",
                                 .load = load,
                                 .unload = unload};
  return &pack;
}
