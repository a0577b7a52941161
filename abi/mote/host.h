/* What the runtime does for a pack. Each pack gets a table of its own and passes it back as the first argument. */
#ifndef MOTE_HOST_H
#define MOTE_HOST_H

#include "mote/builtin.h"

typedef enum mote_log_level { MOTE_LOG_ERROR = 1, MOTE_LOG_WARNING, MOTE_LOG_INFO, MOTE_LOG_DEBUG } mote_log_level;

typedef void (*mote_action)(void* user);

/* For timers and watches. */
enum {
  /* `mote run` goes on while this exists. Leave it out for housekeeping. A watch counts in real time only. */
  MOTE_KEEP_ALIVE = 1 << 0,
  MOTE_READABLE = 1 << 1, /* also reported for an error or a hang-up */
  MOTE_WRITABLE = 1 << 2,
  /* While this timer exists, virtual time goes no faster than real time: for the time limit of real input or output. */
  MOTE_REAL_TIME = 1 << 3
};
typedef void (*mote_watch_action)(void* user, uint32_t events);

/* For waits. */
enum {
  /* None of the slot's other code runs meanwhile, as befits a bus transfer. */
  MOTE_HOLD_SLOT = 1 << 0,
  /* Virtual time may jump during this `suspend`. Otherwise it is taken to wait for something real. */
  MOTE_VIRTUAL_WAIT = 1 << 1
};
/* Completes a suspended call. It gets the call's arguments again, and gives its result. */
typedef mote_scalar (*mote_continuation)(mote_call* call, void* user);

typedef enum mote_firing {
  MOTE_FIRE_EVENT, /* queues until the slot is ready and the previous run of the function has ended */
  MOTE_FIRE_TICK,  /* is refused where an event would queue behind those */
  MOTE_FIRE_TASK   /* starts at once, beside the slot's other code and without a budget */
} mote_firing;
/* `completed` is false if the run was abandoned or killed, or its slot stopped. */
typedef void (*mote_completion)(void* user, bool completed, mote_scalar result);

enum {
  MOTE_GLOBAL_PERSISTENT = 1 << 0,
  MOTE_GLOBAL_WATCHED = 1 << 1, /* remembers its previous value, and that it was written */
  MOTE_GLOBAL_SHARED = 1 << 2   /* shared with other devices, by its name */
};
typedef struct mote_global {
  uint32_t size;
  uint32_t flags;
  const char* name;
  mote_value value; /* its storage, valid as long as the slot; a struct appears as its bytes */
  bool is_scalar;
} mote_global;

struct mote_host {
  uint32_t size;
  void* runtime_data;

  /* Output */

  void (*log)(const mote_host* host, uint32_t level, const char* text);
  /* Makes this the least important level that is logged, unless it is 0. Returns the one that is. */
  uint32_t (*log_level)(const mote_host* host, uint32_t level);
  /* Writes to the programs' standard output. */
  void (*print)(const mote_host* host, const char* bytes, size_t count);

  /* Settings. Results stay valid until `unload`. */

  /* The manifest's value, else the declared fallback, else NULL. */
  const char* (*setting)(const mote_host* host, const char* key);
  /* The last part of the index-th key below `key`, or NULL after the last: for settings declared with `*`. */
  const char* (*setting_child)(const mote_host* host, const char* key, uint32_t index);
  /* Logs an error that names the key and where it was written. `message` follows the key: "must be a pin". */
  void (*refuse_setting)(const mote_host* host, const char* key, const char* message);
  /* If so, the run is a test: whatever its settings say, a pack simulates, and opens no device and no connection. */
  bool (*is_sealed)(const mote_host* host);
  /* The value of a key under the manifest's `limits`, or -1 if there is no such limit. */
  int64_t (*limit)(const mote_host* host, const char* key);
  /* The absolute path of the data folder, which this call makes if `create` is set. NULL, logged, if that fails. */
  const char* (*data_folder)(const mote_host* host, bool create);
  /* Replaces a file, so that a power cut leaves the old content or the new, and gives it mode 0600. It waits for the
   * disk, and any thread may call it. Gives 0, or an errno value. */
  int (*replace_file)(const mote_host* host, const char* path, const char* bytes, size_t count);
  /* Turns a file as an editor has saved it into UTF-8 with "\n" line ends, as programs are read. `text` has room for
   * three times `count`. Gives its length. */
  size_t (*decode_text)(const mote_host* host, const char* bytes, size_t count, char* text);

  /* Time. Packs use no other clock, so that they run in virtual time as well. */

  /* Since the runtime started; never goes back. */
  int64_t (*now)(const mote_host* host);
  /* Since 1970, in UTC. */
  int64_t (*wall_clock)(const mote_host* host);
  /* The seconds by which local time is ahead at that second since 1970: as services/zone.h says, or else the system. */
  int32_t (*utc_offset)(const mote_host* host, int64_t unix_time);
  /* If so, every run must be the same: seed random numbers with a constant. */
  bool (*is_virtual_time)(const mote_host* host);
  /* Calls `action` when `now` reaches `due`, and then every `period` unless that is 0. Periods that were missed are
   * skipped. With a `slot`, the timer ends when that slot begins to stop. */
  mote_id (*start_timer)(const mote_host* host, mote_slot* slot, int64_t due, int64_t period, uint32_t flags,
                         mote_action action, void* user);

  /* Descriptors and threads */

  /* Calls `action` whenever the descriptor is ready as `flags` ask. Cancel the watch before closing it. */
  mote_id (*watch)(const mote_host* host, mote_slot* slot, int descriptor, uint32_t flags, mote_watch_action action,
                   void* user);
  /* Ends a timer or a watch, also from within its own action. */
  void (*cancel)(const mote_host* host, mote_id id);
  /* Has `action` called on the runtime's thread, unless the pack is unloaded first. Any thread may call this. */
  void (*post)(const mote_host* host, mote_action action, void* user);

  /* The call in progress. These take effect when the builtin returns, and only it may call them. */

  /* Stops the slot, with the message and the call stack. */
  void (*fault)(mote_call* call, const char* message);
  /* Logs a warning with the caller's source line, once for that place in the program. A place can have up to four
   * that differ in more than their numbers. */
  void (*warn)(mote_call* call, const char* message);
  /* Whether the caller runs under a budget: an event or a tick, as opposed to `main` or a task. */
  bool (*in_callback)(mote_call* call);
  /* A number that only this run of a callback, a task or `main` has. */
  mote_id (*caller)(mote_call* call);
  /* The function that this run started with, as `find_function` numbers it. */
  int32_t (*entry)(mote_call* call);
  /* The caller goes on after `duration`, with the result that the builtin returns now. */
  void (*sleep)(mote_call* call, int64_t duration, uint32_t flags);
  /* The caller waits for `resume`. If it is ended first, `cancelled` is called, unless that is NULL. */
  mote_id (*suspend)(mote_call* call, uint32_t flags, mote_action cancelled, void* user);
  /* Says that the builtin reads a clock that changes every `resolution`. In virtual time a caller that keeps doing so
   * is taken to wait: the result is discarded, and the builtin is called again when the clock has moved. */
  void (*poll_clock)(mote_call* call, int64_t resolution);
  /* The caller runs a function without arguments, and gets its result in place of the builtin's. Not with a wait. */
  void (*call_instead)(mote_call* call, int32_t function);

  /* Ends a wait: calls `finish` at once and schedules the caller. False, with no call, if the wait is over. Not for
   * use inside the builtin that suspended. Since `finish` is handed the arrays, a pack never has to keep one. */
  bool (*resume)(const mote_host* host, mote_id wait, mote_continuation finish, void* user);

  /* Programs */

  const char* (*slot_name)(const mote_host* host, mote_slot* slot);
  /* The number of the program's function of that name, or -1. */
  int32_t (*find_function)(const mote_host* host, mote_slot* slot, const char* name);
  /* Schedules a function. Arguments are copied and converted to its parameters; missing ones are zero or empty. If
   * the result is true, `done` (which may be NULL) is called exactly once: later, and before `stop_slot`. */
  bool (*fire)(const mote_host* host, mote_slot* slot, int32_t function, uint32_t firing, const mote_value* arguments,
               uint32_t count, mote_completion done, void* user);

  /* The number of the global whose storage holds `data`, or -1. */
  int32_t (*find_global)(const mote_host* host, mote_slot* slot, const void* data);
  /* Fills in `global`, whose `size` the caller has set. Numbers run from 0; false after the last. */
  bool (*read_global)(const mote_host* host, mote_slot* slot, int32_t number, mote_global* global);
  /* Assigns to a scalar global, converting the value, so that a watched one notices. */
  bool (*write_global)(const mote_host* host, mote_slot* slot, int32_t number, const mote_value* value);

  /* Services: tables of functions, each described by a header in services/. */

  /* `table` stays the pack's, and must be valid until it is withdrawn or the pack unloads. False if the name is taken.
   * A later version of a service includes all earlier ones. */
  bool (*offer_service)(const mote_host* host, const char* name, uint32_t version, const void* table);
  void (*withdraw_service)(const mote_host* host, const char* name);
  /* NULL unless a service of that name and at least that version is on offer. */
  const void* (*find_service)(const mote_host* host, const char* name, uint32_t version);
  /* The same, but it first loads the pack that lists the service in its pack.yaml, if the manifest allows that pack.
   * Not for `load`: see `load_providers` in pack.h. */
  const void* (*load_service)(const mote_host* host, const char* name, uint32_t version);
};

#endif
