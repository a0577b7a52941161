/* A pack in plain C that feeds sensors, holds a picture and announces a service. */
#include <stdlib.h>
#include <string.h>

#include "mote/pack.h"
#include "mote/services/mdns.h"
#include "mote/services/pictures.h"
#include "mote/services/sensors.h"

typedef struct neighbour {
  const mote_sensors* sensors;
  const mote_mdns* mdns;
  mote_pictures pictures;
  mote_id source;
  mote_id service;
} neighbour;

static const char* members(void* user, bool names_only) {
  (void)user;
  return names_only ? "\"Grid\":{\"Power\":0,\"Total\":0}" : "\"Grid\":{\"Power\":230}";
}

static const uint8_t* jpeg(void* self, int32_t number, size_t* count) {
  static const uint8_t picture[] = {0xFF, 0xD8, 0x00, 0xFF, 0xD9};
  (void)self;
  *count = sizeof picture;
  return number == 1 ? picture : NULL;
}

static mote_scalar report(mote_call* call) {
  const neighbour* self = call->pack_state;
  self->sensors->report(self->sensors->self, "\"Grid\":{\"Total\":5}");
  return (mote_scalar){0};
}

static mote_scalar print_rows(mote_call* call) {
  const neighbour* self = call->pack_state;
  const char* rows = self->sensors->rows(self->sensors->self);
  call->host->print(call->host, rows, strlen(rows));
  return (mote_scalar){0};
}

static mote_scalar announce(mote_call* call) {
  static const char* const first[] = {"c#=1", NULL};
  static const char* const second[] = {"c#=2", NULL};
  static const char* const subtypes[] = {"_L3840", NULL};
  static const mote_mdns_service service = {sizeof service, "Kitchen light", "_hap._tcp", NULL, 5540, first, subtypes};
  neighbour* self = call->pack_state;
  if (self->service == 0) {
    self->service = self->mdns->add(self->mdns->self, &service);
  } else {
    self->mdns->set_texts(self->mdns->self, self->service, second);
  }
  return (mote_scalar){0};
}

static bool load(const mote_host* host, void** state) {
  neighbour* self = *state = calloc(1, sizeof *self);
  if (self == NULL) return false;
  self->sensors = host->find_service(host, MOTE_SENSORS_SERVICE, MOTE_SENSORS_VERSION);
  self->mdns = host->find_service(host, MOTE_MDNS_SERVICE, MOTE_MDNS_VERSION);
  self->pictures = (mote_pictures){.size = offsetof(mote_pictures, store), .self = self, .jpeg = jpeg};
  self->source = self->sensors->add(self->sensors->self, "neighbour", members, self);
  host->offer_service(host, MOTE_PICTURES_SERVICE, MOTE_PICTURES_VERSION, &self->pictures);
  return true;
}

static void unload(void* state) {
  neighbour* self = state;
  self->sensors->remove(self->sensors->self, self->source);
  self->mdns->remove(self->mdns->self, self->service);
  free(self);
}

static const mote_builtin builtins[] = {
    {sizeof(mote_builtin), MOTE_FUNCTION, "neighbourReport", "void()", .function = report},
    {sizeof(mote_builtin), MOTE_FUNCTION, "neighbourRows", "void()", .function = print_rows},
    {sizeof(mote_builtin), MOTE_FUNCTION, "neighbourAnnounce", "void()", .function = announce},
};

const mote_pack* mote_describe_pack(void) {
  static const mote_pack pack = {
      .size = sizeof(mote_pack),
      .abi_version = MOTE_ABI_VERSION,
      .name = "neighbour",
      .version = "1.0",
      .required_packs = "net",
      .builtins = builtins,
      .builtin_count = sizeof builtins / sizeof builtins[0],
      .load = load,
      .unload = unload,
  };
  return &pack;
}
