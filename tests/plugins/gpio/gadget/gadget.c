/* A pack in plain C that uses the board's services, and adds a chip and words for scenarios. It prints what it gets. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mote/pack.h"
#include "mote/services/buses.h"
#include "mote/services/chips.h"
#include "mote/services/pins.h"
#include "mote/services/scenario.h"
#include "mote/services/serial.h"

enum { most_claims = 32, longest_line = 128 };

typedef struct gadget {
  const mote_host* host;
  const mote_pins* pins;
  const mote_serial* serial;
  const mote_buses* buses;
  mote_id claims[most_claims];
  size_t claim_count;
  mote_id port;
  mote_id node;
  int32_t knob;
  int32_t rings;
  mote_chip_type counter;
  mote_step_kind turning;
  mote_step_kind ringing;
} gadget;

static gadget* gadget_of(const mote_call* call) { return call->pack_state; }
static int32_t argument(const mote_call* call, size_t index) { return call->arguments[index].as.i; }
static mote_scalar integer(int32_t value) { return (mote_scalar){.i = value}; }

static void say(const gadget* self, const char* what, long number) {
  char line[longest_line];
  self->host->print(self->host, line, (size_t)snprintf(line, sizeof line, "%s %ld\n", what, number));
}

/* Pins */

static mote_id claim(const mote_call* call, uint32_t mode) {
  gadget* self = gadget_of(call);
  const mote_id id = self->pins->claim(self->pins->self, "gadget", argument(call, 0), mode, true);
  self->claims[self->claim_count++ % most_claims] = id;
  return id;
}

static void say_edge(void* user, bool level, int64_t time) {
  const gadget* self = user;
  say(self, time <= self->host->now(self->host) ? "edge" : "edge from the future", level);
}

static void say_analog(void* user, int32_t value) { say(user, "analog", value); }

static mote_scalar watch(mote_call* call) {
  gadget* self = gadget_of(call);
  const mote_id pin = claim(call, MOTE_PIN_INPUT);
  return integer(pin != 0 && self->pins->watch(self->pins->self, pin, say_edge, self));
}

static mote_scalar drive(mote_call* call) {
  const mote_pins* pins = gadget_of(call)->pins;
  const mote_id pin = claim(call, MOTE_PIN_OUTPUT);
  return integer(pins->write(pins->self, pin, argument(call, 1) != 0) ? pins->read(pins->self, pin) : -1);
}

static mote_scalar dim(mote_call* call) {
  const mote_pins* pins = gadget_of(call)->pins;
  return integer(pins->write_duty(pins->self, claim(call, MOTE_PIN_OUTPUT), 0.25));
}

static mote_scalar sample(mote_call* call) {
  gadget* self = gadget_of(call);
  return integer(self->pins->read_analog(self->pins->self, claim(call, MOTE_PIN_RESERVED), say_analog, self));
}

/* Buses */

static void say_reply(void* user, const uint8_t* reply, size_t count) {
  long number = reply != NULL ? 0 : -1;
  for (size_t at = 0; reply != NULL && at < count && at < 2; ++at) number = number * 256 + reply[at];
  say(user, "reply", number);
}

static mote_scalar use_buses(mote_call* call) {
  static const uint8_t bytes[] = {0xCC, 0xBE};
  gadget* self = gadget_of(call);
  const mote_buses* buses = self->buses;
  const mote_transfer two = {sizeof two, bytes, 2, 2, self, say_reply};
  const mote_transfer none = {sizeof none, NULL, 0, 2, self, say_reply};
  const mote_id pin = claim(call, MOTE_PIN_RESERVED);
  buses->cancel(buses->self, buses->i2c_transfer(buses->self, 0, 0x48, &none));
  buses->i2c_transfer(buses->self, 0, 0x48, &none);
  buses->i2c_transfer(buses->self, 0, 0x49, &none);
  buses->spi_transfer(buses->self, 0, 0, 1000000, &two);
  buses->one_wire_transfer(buses->self, pin, &two);
  buses->one_wire_search(buses->self, pin, &none);
  return integer(buses->claim_address(buses->self, "gadget", 0, 0x48) != 0);
}

static void answer_frame(void* user, const mote_can_frame* frame) {
  const gadget* self = user;
  mote_can_frame answer = *frame;
  ++answer.id;
  self->buses->send_can(self->buses->self, self->node, &answer);
}

static void echo(void* user, const uint8_t* bytes, size_t count) {
  const gadget* self = user;
  self->serial->write(self->serial->self, self->port, bytes, count);
}

static mote_scalar listen(mote_call* call) {
  gadget* self = gadget_of(call);
  const mote_serial_request request = {sizeof request,   "gadget", argument(call, 0), argument(call, 1),
                                       {300, 8, 'N', 1}, self,     .received = echo};
  const mote_serial_format faster = {9600, 8, 'N', 1};
  self->node = self->buses->open_can(self->buses->self, answer_frame, self);
  self->port = self->serial->open(self->serial->self, &request);
  return integer(self->port != 0 && self->serial->set_format(self->serial->self, self->port, &faster));
}

/* A chip whose one quantity goes up with each read. Its state is that value. */

/* NOLINTNEXTLINE(readability-non-const-parameter): the chip writes through what this returns. */
static void* create_counter(void* self, uint32_t bus, double* values) { return (void)self, (void)bus, values; }
static void keep(void* chip) { (void)chip; }
static bool begin_counter(void* chip, bool reads) { return (void)chip, (void)reads, true; }
static bool write_counter(void* chip, uint8_t byte) { return *(double*)chip = byte, true; }
static uint8_t read_counter(void* chip) { return (uint8_t)(*(double*)chip)++; }

/* `knob: N` sets what gadgetKnob gives, and `bell: N` expects that many calls of gadgetRing. */

typedef struct step {
  gadget* self;
  int32_t number;
  char actual[longest_line];
} step;

static void* prepare(void* self, const mote_step_source* source) {
  char* end = NULL;
  const long number = strtol(source->value->text, &end, 10);
  if (*end != '\0' || source->value->length == 0) {
    source->refuse(source->context, source->value->place, "the gadget needs a number");
    return NULL;
  }
  step* made = calloc(1, sizeof *made);
  *made = (step){.self = self, .number = (int32_t)number};
  return made;
}

static const char* turn(void* prepared, int64_t age) {
  (void)age;
  const step* made = prepared;
  made->self->knob = made->number;
  return made->number > 11 ? "the knob goes to 11" : NULL;
}

static const char* await_bell(void* prepared, int64_t age) { return (void)prepared, (void)age, NULL; }
static bool has_rung(void* prepared) { return ((step*)prepared)->self->rings == ((step*)prepared)->number; }

static const char* count_rings(void* prepared) {
  step* made = prepared;
  snprintf(made->actual, sizeof made->actual, "%d rings", (int)made->self->rings);
  return made->actual;
}

static mote_scalar knob(mote_call* call) { return integer(gadget_of(call)->knob); }
static mote_scalar ring(mote_call* call) { return integer(++gadget_of(call)->rings); }

static bool load(const mote_host* host, void** state) {
  static const mote_quantity count = {"count", 7, 0, 255};
  gadget* self = *state = calloc(1, sizeof *self);
  *self = (gadget){
      .host = host,
      .counter = {sizeof(mote_chip_type), MOTE_BUS_I2C, 0x30, 0, 1, &count, self, create_counter, keep, begin_counter,
                  NULL, write_counter, read_counter, NULL},
      .turning = {sizeof(mote_step_kind), MOTE_STEP_LASTS, self, prepare, turn, NULL, NULL, free},
      .ringing = {sizeof(mote_step_kind), 0, self, prepare, await_bell, has_rung, count_rings, free},
  };
  self->pins = host->find_service(host, MOTE_PINS_SERVICE, MOTE_PINS_VERSION);
  self->serial = host->find_service(host, MOTE_SERIAL_SERVICE, MOTE_SERIAL_VERSION);
  self->buses = host->find_service(host, MOTE_BUSES_SERVICE, MOTE_BUSES_VERSION);
  host->offer_service(host, MOTE_CHIP_PREFIX "counter", MOTE_CHIPS_VERSION, &self->counter);
  host->offer_service(host, MOTE_STIMULUS_PREFIX "knob", MOTE_SCENARIO_VERSION, &self->turning);
  host->offer_service(host, MOTE_EXPECTATION_PREFIX "bell", MOTE_SCENARIO_VERSION, &self->ringing);
  return true;
}

static void unload(void* state) {
  gadget* self = state;
  self->host->withdraw_service(self->host, MOTE_CHIP_PREFIX "counter");
  for (size_t index = 0; index < most_claims; ++index) self->pins->release(self->pins->self, self->claims[index]);
  self->serial->close(self->serial->self, self->port);
  self->buses->cancel(self->buses->self, self->node);
  free(self);
}

#define BUILTIN(name, signature, action) \
  { sizeof(mote_builtin), MOTE_FUNCTION, name, signature, .function = (action) }

static const mote_builtin builtins[] = {
    BUILTIN("gadgetWatch", "int(int)", watch),     BUILTIN("gadgetDrive", "int(int, int)", drive),
    BUILTIN("gadgetDim", "int(int)", dim),         BUILTIN("gadgetSample", "int(int)", sample),
    BUILTIN("gadgetBuses", "int(int)", use_buses), BUILTIN("gadgetListen", "int(int, int)", listen),
    BUILTIN("gadgetKnob", "int()", knob),          BUILTIN("gadgetRing", "int()", ring),
};

const mote_pack* mote_describe_pack(void) {
  static const mote_pack pack = {
      .size = sizeof(mote_pack),
      .abi_version = MOTE_ABI_VERSION,
      .name = "gadget",
      .version = "1.0",
      .required_packs = "gpio",
      .builtins = builtins,
      .builtin_count = sizeof builtins / sizeof builtins[0],
      .load = load,
      .unload = unload,
  };
  return &pack;
}
