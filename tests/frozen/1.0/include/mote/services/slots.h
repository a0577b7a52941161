/* The programs that a runtime holds. The runtime offers this. Variables are read with `read_global` in host.h. */
#ifndef MOTE_SERVICES_SLOTS_H
#define MOTE_SERVICES_SLOTS_H

#include "mote/abi.h"

#define MOTE_SLOTS_SERVICE "slots"
#define MOTE_SLOTS_VERSION 1

typedef enum mote_slot_state {
  MOTE_SLOT_STARTING, /* until `main` and the MOTE_ON_START callbacks have returned */
  MOTE_SLOT_READY,
  MOTE_SLOT_STOPPING,
  MOTE_SLOT_STOPPED,
  MOTE_SLOT_FAULTED
} mote_slot_state;

/* The texts are valid until control returns to the runtime. */
typedef struct mote_slot_status {
  uint32_t size;
  uint32_t state; /* a mote_slot_state */
  const char* program;
  const char* fault; /* with its call stack, or "" */
  const char* store; /* the file of its persistent variables, or "" */
  uint64_t memory;   /* bytes of globals */
  uint32_t tasks;    /* that are running or waiting, callbacks included */
  uint32_t depth;    /* of calls, in the task that is running now; else 0 */
  uint32_t number;   /* as commands name it; not yet known in `start_slot` */
} mote_slot_status;

typedef struct mote_slots {
  uint32_t size;
  /* The index-th slot, or NULL after the last. A slot stays listed when it has stopped, until it is started again
   * or reset. The pointer is valid until control returns to the runtime. */
  mote_slot* (*at)(const mote_host* host, uint32_t index);
  /* Fills in `status`, whose `size` the caller has set. */
  void (*status)(mote_slot* slot, mote_slot_status* status);
  /* Starts a program, source or bytecode, in a new slot. NULL, with the reason logged, if that fails. */
  mote_slot* (*load)(const mote_host* host, const char* path);
  /* Has the slot stop in good order, once control returns to the runtime. */
  void (*stop)(mote_slot* slot);
  /* Writes its persistent variables, if they have changed. False, with the reason logged, if that fails. */
  bool (*save)(mote_slot* slot);
  /* As `find_service` in host.h, but only among the packs that the slot may use: for a service that a program names. */
  const void* (*find_service)(mote_slot* slot, const char* name, uint32_t version);
  /* Stops it as `stop` does, and starts its program afresh after that many microseconds, or with INT64_MAX only at
   * `wake`. Gives 0 if it is stopping already. */
  mote_id (*sleep)(mote_slot* slot, int64_t duration);
  /* Ends a sleep early. False if it has ended. */
  bool (*wake)(const mote_host* host, mote_id sleep);
  /* Runs an image as the pack's one helper, in place of any earlier one; or with NULL, none. A helper has no number,
   * is not listed, does not keep `mote run` going, and ends with any pack that it uses. False, with the reason logged,
   * if it cannot start. */
  bool (*set_helper)(const mote_host* host, const char* name, const uint8_t* image, size_t size);
} mote_slots;

#endif
