#include "mote/pack.h"

#include <stdlib.h>

static mote_scalar hello(mote_call* call) {
  (void)call;
  return (mote_scalar){.i = 42};
}

/* One of these exists for each program that uses the pack, from its start to its end. */
typedef struct program {
  const mote_host* host;
  mote_slot* slot;
  int32_t callback;
  int32_t count;
} program;

static void tick(void* user) {
  program* self = user;
  const mote_value count = {.as.i = ++self->count, .type = MOTE_INT};
  self->host->fire(self->host, self->slot, self->callback, MOTE_FIRE_TICK, &count, 1, NULL, NULL);
}

static bool load(const mote_host* host, void** pack_state) {
  *pack_state = (void*)host;
  return true;
}

static bool start_slot(void* pack_state, mote_slot* slot, void** slot_state) {
  program* self = malloc(sizeof(program));
  if (self == NULL) return false;
  *self = (program){.host = pack_state, .slot = slot};
  *slot_state = self;
  return true;
}

/* The program's `main` has returned. The timer ends with the slot. */
static void slot_ready(void* pack_state, void* slot_state) {
  const mote_host* host = pack_state;
  program* self = slot_state;
  self->callback = host->find_function(host, self->slot, "HelloTick");
  const int64_t period = strtoll(host->setting(host, "period"), NULL, 10);
  if (self->callback >= 0)
    host->start_timer(host, self->slot, host->now(host) + period, period, MOTE_KEEP_ALIVE, tick, self);
}

static void stop_slot(void* pack_state, void* slot_state) {
  (void)pack_state;
  free(slot_state);
}

static const mote_builtin builtins[] = {
    {.size = sizeof(mote_builtin),
     .kind = MOTE_FUNCTION,
     .name = "hello",
     .signature = "int()",
     .doc = "Give the answer.",
     .function = hello},
    {.size = sizeof(mote_builtin),
     .kind = MOTE_CALLBACK,
     .name = "HelloTick",
     .signature = "void(int)",
     .parameters = "count",
     .doc = "Runs once a period, with the number of the tick."},
};

static const mote_setting settings[] = {
    {.size = sizeof(mote_setting),
     .type = MOTE_SETTING_DURATION,
     .key = "period",
     .fallback = "1s",
     .doc = "How often HelloTick runs.",
     .minimum = 1000,
     .maximum = 86400000000},
};

const mote_pack* mote_describe_pack(void) {
  static const mote_pack pack = {
      .size = sizeof(mote_pack),
      .abi_version = MOTE_ABI_VERSION,
      .name = "@NAME@",
      .version = "0.1.0",
      .builtins = builtins,
      .settings = settings,
      .builtin_count = sizeof builtins / sizeof builtins[0],
      .setting_count = sizeof settings / sizeof settings[0],
      .load = load,
      .start_slot = start_slot,
      .slot_ready = slot_ready,
      .stop_slot = stop_slot,
  };
  return &pack;
}
