/* What a pack adds to scenarios. It offers one service for each word that a step may use, under a prefix below, and
 * lists them in its pack.yaml, so that it is loaded when a scenario needs it: "stimulus.pin" is `pin: ...` in a step,
 * and "expectation.pin" is `pin: ...` under `expect` and `never`. When and for how long is the player's business. */
#ifndef MOTE_SERVICES_SCENARIO_H
#define MOTE_SERVICES_SCENARIO_H

#include "mote/abi.h"

#define MOTE_STIMULUS_PREFIX "stimulus."
#define MOTE_EXPECTATION_PREFIX "expectation."
#define MOTE_SCENARIO_VERSION 1

typedef enum mote_node_kind { MOTE_NODE_NOTHING, MOTE_NODE_TEXT, MOTE_NODE_LIST, MOTE_NODE_MAP } mote_node_kind;

/* A YAML value. The layout is fixed. */
typedef struct mote_node {
  uint32_t kind; /* a mote_node_kind */
  uint32_t child_count;
  const struct mote_node* children;
  const char* key;   /* in a list, the index */
  const char* text;  /* "" unless it is a text, which may hold NULs */
  size_t length;     /* of the text */
  const char* place; /* "file:line:column" */
} mote_node;

typedef struct mote_step_source {
  uint32_t size;
  const mote_node* value;
  const char* folder; /* that paths in it are relative to */
  void* context;
  /* Says what is wrong with the value, or with a part of it. */
  void (*refuse)(void* context, const char* place, const char* message);
} mote_step_source;

enum {
  /* A stimulus that sets a state of the surroundings, such as a level. It is given again after a restart. */
  MOTE_STEP_LASTS = 1 << 0
};

typedef struct mote_step_kind {
  uint32_t size;
  uint32_t flags;
  void* self;
  /* Checks a value and returns the step that it describes; or NULL after `refuse`. It has no other effect, for all of
   * a scenario is prepared before it starts. */
  void* (*prepare)(void* self, const mote_step_source* source);
  /* Called at most once. A stimulus acts. An expectation of events begins to collect them, which may be well before
   * it is asked. `age` is 0, or for a stimulus that is given again, the microseconds since its first time. Returns
   * NULL, or the reason why it failed. */
  const char* (*start)(void* step, int64_t age);
  /* For an expectation: asked after each turn of a program until it is true. A state that has come and gone since the
   * previous call counts. An event that has met one expectation meets no later one, nor do the events before it. */
  bool (*holds)(void* step);
  /* For an expectation: what there is, in a few words. The text is valid until the next call. */
  const char* (*actual)(void* step);
  /* Called for each prepared step, before the pack is unloaded. */
  void (*release)(void* step);
} mote_step_kind;

#endif
