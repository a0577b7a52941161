/* A pack in plain C that lets programs reach each part of the ABI. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mote/pack.h"
#include "mote/services/commands.h"
#include "mote/services/compilers.h"
#include "mote/services/exports.h"
#include "mote/services/slots.h"

enum { longest_text = 512, microseconds_per_millisecond = 1000 };

typedef struct probe {
  const mote_host* host;
  int32_t level;
} probe;

typedef struct program {
  const mote_host* host;
  mote_slot* slot;
} program;

typedef struct waiting {
  const mote_host* host;
  mote_id id;
  mote_id timer;
  pthread_t thread;
  int32_t value;
} waiting;

typedef struct text {
  char bytes[longest_text];
} text;

static mote_scalar integer(int32_t value) { return (mote_scalar){.i = value}; }

static text text_of(const mote_call* call, size_t index) {
  const mote_value* array = &call->arguments[index];
  text result = {{0}};
  for (size_t at = 0; at < array->length && at < longest_text - 1; ++at) {
    result.bytes[at] = ((const char*)array->as.data)[at * mote_type_size(array->type)];
  }
  return result;
}

static void say(const mote_host* host, const char* what, const char* detail) {
  host->print(host, what, strlen(what));
  host->print(host, detail, strlen(detail));
  host->print(host, "\n", 1);
}

/* Arguments */

static mote_scalar describe(mote_call* call) {
  for (uint32_t index = 0; index < call->count; ++index) {
    const mote_value* value = &call->arguments[index];
    text line;
    snprintf(line.bytes, longest_text, "type %d length %u", value->type, value->length);
    say(call->host, value->is_array ? "array " : "number ", line.bytes);
  }
  return integer((int32_t)call->count);
}

static mote_scalar first_mode(mote_call* call) { return integer(call->arguments[1].as.i + 100); }
static mote_scalar second_mode(mote_call* call) { return integer((int32_t)call->arguments[1].length + 200); }

static mote_scalar halve(mote_call* call) {
  float* variable = call->arguments[0].as.data;
  *variable /= 2;
  return (mote_scalar){.f = *variable};
}

static mote_scalar read_level(mote_call* call) { return integer(((probe*)call->pack_state)->level); }
static mote_scalar write_level(mote_call* call) {
  return integer(((probe*)call->pack_state)->level = call->arguments[0].as.i);
}

static mote_scalar show_setting(mote_call* call) {
  const text key = text_of(call, 0);
  const char* value = call->host->setting(call->host, key.bytes);
  say(call->host, "", value != NULL ? value : "(none)");
  const char* child = NULL;
  for (uint32_t index = 0; (child = call->host->setting_child(call->host, key.bytes, index)) != NULL; ++index) {
    say(call->host, "child ", child);
  }
  return integer(0);
}

static mote_scalar fail(mote_call* call) {
  call->host->fault(call, text_of(call, 0).bytes);
  return integer(0);
}

/* Waiting */

static mote_scalar deliver(mote_call* call, void* user) {
  const waiting* wait = user;
  if (call->count > 1 && call->arguments[1].length > 0) *(char*)call->arguments[1].as.data = '!';
  return integer(wait->value);
}

static void end_wait(void* user) {
  waiting* wait = user;
  wait->host->resume(wait->host, wait->id, deliver, wait);
  free(wait);
}

static void cancel_wait(void* user) {
  waiting* wait = user;
  say(wait->host, "cancelled", "");
  wait->host->cancel(wait->host, wait->timer);
  free(wait);
}

static waiting* begin_wait(mote_call* call, uint32_t flags, mote_action cancelled) {
  waiting* wait = calloc(1, sizeof(waiting));
  wait->host = call->host;
  wait->value = call->arguments[0].as.i;
  wait->id = call->host->suspend(call, flags, cancelled, wait);
  return wait;
}

static mote_scalar wait_for_timer(mote_call* call, uint32_t flags) {
  waiting* wait = begin_wait(call, flags, cancel_wait);
  const int64_t due = call->host->now(call->host) + (int64_t)wait->value * microseconds_per_millisecond;
  wait->timer = call->host->start_timer(call->host, NULL, due, 0, 0, end_wait, wait);
  return integer(-1);
}

static mote_scalar fetch(mote_call* call) { return wait_for_timer(call, 0); }
static mote_scalar transfer(mote_call* call) { return wait_for_timer(call, MOTE_HOLD_SLOT); }

static void end_work(void* user) {
  pthread_join(((waiting*)user)->thread, NULL);
  end_wait(user);
}

static void* work(void* user) {
  waiting* wait = user;
  wait->value *= wait->value;
  wait->host->post(wait->host, end_work, wait);
  return NULL;
}

static mote_scalar square_on_thread(mote_call* call) {
  waiting* wait = begin_wait(call, 0, NULL);
  pthread_create(&wait->thread, NULL, work, wait);
  return integer(-1);
}

/* Programs */

static void report_completion(void* user, bool completed, mote_scalar result) {
  text number;
  snprintf(number.bytes, longest_text, "%d", result.i);
  say(((const probe*)user)->host, completed ? "completed " : "dropped ", number.bytes);
}

static mote_scalar fire(mote_call* call) {
  const mote_host* host = call->host;
  const int32_t function = host->find_function(host, call->slot, text_of(call, 0).bytes);
  return integer(host->fire(host, call->slot, function, (uint32_t)call->arguments[1].as.i, call->arguments + 2,
                            call->count - 2, report_completion, call->pack_state));
}

static mote_scalar set_global(mote_call* call) {
  const int32_t number = call->host->find_global(call->host, call->slot, call->arguments[0].as.data);
  return integer(call->host->write_global(call->host, call->slot, number, &call->arguments[1]));
}

static mote_scalar link_source(mote_call* call) {
  const mote_host* host = call->host;
  const mote_compilers* compilers = host->find_service(host, MOTE_COMPILERS_SERVICE, MOTE_COMPILERS_VERSION);
  const text source = text_of(call, 0);
  const mote_compile_request request = {sizeof request, "linked.tc", source.bytes, strlen(source.bytes),
                                        NULL,           NULL,        NULL};
  const int32_t starter = compilers->link(host, call->slot, &request);
  return integer(starter >= 0 &&
                 host->fire(host, call->slot, starter, MOTE_FIRE_TASK, NULL, 0, report_completion, call->pack_state));
}

static mote_scalar load_program(mote_call* call) {
  const mote_slots* slots = call->host->find_service(call->host, MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
  return integer(slots->load(call->host, text_of(call, 0).bytes) != NULL);
}

/* Commands */

static const mote_commands* commands_of(const mote_host* host) {
  return host->find_service(host, MOTE_COMMANDS_SERVICE, MOTE_COMMANDS_VERSION);
}

static void echo(void* user, const mote_command* command) {
  const mote_host* host = user;
  if (strcmp(command->payload, "never") == 0) return;
  text reply;
  snprintf(reply.bytes, longest_text, "{\"%s\":[%d,%d,%d,%d,\"%s\"]}", command->word, command->has_index,
           command->index, command->has_number, command->number, command->payload);
  commands_of(host)->reply(host, command->id, strcmp(command->payload, "wrong") == 0 ? NULL : reply.bytes);
}

static mote_scalar add_command(mote_call* call) {
  return integer(commands_of(call->host)
                     ->add(call->host, call->slot, text_of(call, 0).bytes, (uint32_t)call->arguments[1].as.i, echo,
                           (void*)call->host) != 0);
}

static void show_reply(void* user, const char* json, bool is_quiet) { say(user, is_quiet ? "quiet " : "", json); }

static mote_scalar execute(mote_call* call) {
  commands_of(call->host)->execute(call->host, text_of(call, 0).bytes, show_reply, (void*)call->host);
  return integer(0);
}

/* Exports */

static int32_t sum_and_invert(void* user, uint8_t* bytes, uint32_t count) {
  (void)user;
  int32_t sum = 0;
  for (uint32_t index = 0; index < count; ++index) {
    sum += bytes[index];
    bytes[index] ^= 0xFF;
  }
  return sum;
}

static float mean(void* user, float x, float y) {
  (void)user;
  return (x + y) / 2;
}

static const char* compare(void* user, int32_t first, int32_t second) {
  (void)user;
  return first < second ? "smaller" : NULL;
}

static void offer_exports(const mote_host* host) {
  static const mote_bcall bcall = {sizeof bcall, NULL, sum_and_invert};
  static const mote_fcall fcall = {sizeof fcall, NULL, mean};
  static const mote_query query = {sizeof query, NULL, compare};
  host->offer_service(host, MOTE_BCALL_PREFIX "sum", MOTE_EXPORTS_VERSION, &bcall);
  host->offer_service(host, MOTE_FCALL_PREFIX "mean", MOTE_EXPORTS_VERSION, &fcall);
  host->offer_service(host, MOTE_QUERY_PREFIX "3", MOTE_EXPORTS_VERSION, &query);
}

/* Life cycle */

static void trace(const mote_host* host, const char* event) {
  if (strcmp(host->setting(host, "trace"), "true") == 0) say(host, "probe: ", event);
}

static bool load(const mote_host* host, void** pack_state) {
  if (strcmp(host->setting(host, "mode"), "refuse") == 0) {
    host->log(host, MOTE_LOG_ERROR, "the probe was told to refuse");
    return false;
  }
  probe* state = calloc(1, sizeof(probe));
  state->host = host;
  *pack_state = state;
  offer_exports(host);
  trace(host, "load");
  return true;
}

static void unload(void* pack_state) {
  trace(((probe*)pack_state)->host, "unload");
  free(pack_state);
}

static bool start_slot(void* pack_state, mote_slot* slot, void** slot_state) {
  program* state = malloc(sizeof(program));
  *state = (program){((probe*)pack_state)->host, slot};
  *slot_state = state;
  trace(state->host, "start");
  return true;
}

static void slot_ready(void* pack_state, void* slot_state) {
  (void)slot_state;
  trace(((probe*)pack_state)->host, "ready");
}

static void stop_slot(void* pack_state, void* slot_state) {
  trace(((probe*)pack_state)->host, "stop");
  free(slot_state);
}

static void global_written(void* pack_state, void* slot_state, int32_t number) {
  const program* state = slot_state;
  mote_global global = {.size = sizeof global};
  if (state->host->read_global(state->host, state->slot, number, &global))
    say(((probe*)pack_state)->host, "sent ", global.name);
}

#define FUNCTION(text, type, code) \
  { .size = sizeof(mote_builtin), .kind = MOTE_FUNCTION, .name = (text), .signature = (type), .function = (code) }

static const mote_builtin builtins[] = {
    FUNCTION("probeValues", "int(...)", describe),
    FUNCTION("probeArrays", "int(any[], any[]?)", describe),
    FUNCTION("probeMode", "int(1, int)", first_mode),
    FUNCTION("probeMode", "int(2, const char[])", second_mode),
    FUNCTION("probeHalve", "float(float&)", halve),
    FUNCTION("probeSetting", "void(literal)", show_setting),
    FUNCTION("probeFail", "void(const char[])", fail),
    FUNCTION("probeFetch", "int(int, char[]?)", fetch),
    FUNCTION("probeTransfer", "int(int)", transfer),
    FUNCTION("probeSquare", "int(int)", square_on_thread),
    FUNCTION("probeFire", "int(const char[], int, ...)", fire),
    FUNCTION("probeSet", "int(global int&, float)", set_global),
    FUNCTION("probeLink", "int(const char[])", link_source),
    FUNCTION("probeAdd", "int(const char[], int)", add_command),
    FUNCTION("probeExecute", "void(const char[])", execute),
    FUNCTION("probeLoad", "int(const char[])", load_program),
    {.size = sizeof(mote_builtin),
     .kind = MOTE_VARIABLE,
     .name = "probe_level",
     .signature = "int",
     .function = read_level,
     .setter = write_level},
    {.size = sizeof(mote_builtin),
     .kind = MOTE_CONSTANT,
     .name = "PROBE_HALF",
     .signature = "float",
     .value = {.f = 0.5F}},
    {.size = sizeof(mote_builtin), .kind = MOTE_CALLBACK, .name = "ProbeEvent", .signature = "void(int, char[])"},
};

static const mote_setting settings[] = {
    {.size = sizeof(mote_setting), .type = MOTE_SETTING_FLAG, .key = "trace", .fallback = "false", .doc = ""},
    {.size = sizeof(mote_setting),
     .type = MOTE_SETTING_TEXT,
     .key = "mode",
     .fallback = "work",
     .doc = "",
     .choices = "work|refuse"},
    {.size = sizeof(mote_setting), .type = MOTE_SETTING_TEXT, .key = "broker.host", .doc = ""},
    {.size = sizeof(mote_setting),
     .type = MOTE_SETTING_INTEGER,
     .key = "broker.port",
     .fallback = "1883",
     .doc = "",
     .minimum = 1,
     .maximum = 65535},
    {.size = sizeof(mote_setting), .type = MOTE_SETTING_DURATION, .key = "pause", .doc = ""},
    {.size = sizeof(mote_setting), .type = MOTE_SETTING_PATH, .key = "ports.*", .doc = ""},
};

const mote_pack* mote_describe_pack(void) {
  static const mote_pack pack = {
      .size = sizeof(mote_pack),
      .abi_version = MOTE_ABI_VERSION,
      .name = "probe",
      .version = "1.0",
      .builtins = builtins,
      .settings = settings,
      .builtin_count = sizeof builtins / sizeof builtins[0],
      .setting_count = sizeof settings / sizeof settings[0],
      .flags = MOTE_PACK_SHARES_GLOBALS,
      .load = load,
      .unload = unload,
      .start_slot = start_slot,
      .slot_ready = slot_ready,
      .stop_slot = stop_slot,
      .global_written = global_written,
  };
  return &pack;
}
