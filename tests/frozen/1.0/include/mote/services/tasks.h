/* Background tasks of a slot, each named by its function: see `find_function` in host.h. The runtime offers this. */
#ifndef MOTE_SERVICES_TASKS_H
#define MOTE_SERVICES_TASKS_H

#include "mote/abi.h"

#define MOTE_TASKS_SERVICE "tasks"
#define MOTE_TASKS_VERSION 1

typedef struct mote_tasks {
  uint32_t size;
  /* Returns the lowest number that no other spawned task of the slot has; -1 if the function is running as a task
   * already, or the slot has as many as `limits.tasks` allows. */
  int32_t (*spawn)(mote_slot* slot, int32_t function);
  /* The task executes nothing more. It may be the caller. False if it is not running. */
  bool (*kill)(mote_slot* slot, int32_t function);
  bool (*is_running)(mote_slot* slot, int32_t function);
} mote_tasks;

#endif
