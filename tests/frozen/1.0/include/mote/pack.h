/* A pack is a shared object that exports `mote_describe_pack`, with a pack.yaml beside it. */
#ifndef MOTE_PACK_H
#define MOTE_PACK_H

#include "mote/builtin.h"
#include "mote/host.h"

typedef enum mote_setting_type {
  MOTE_SETTING_TEXT,
  MOTE_SETTING_FLAG,     /* read back as "true" or "false" */
  MOTE_SETTING_INTEGER,  /* read back in decimal */
  MOTE_SETTING_NUMBER,   /* read back as written */
  MOTE_SETTING_DURATION, /* written as 250ms or 2h; read back as decimal microseconds */
  MOTE_SETTING_SIZE,     /* written as 512kB or 4MB; read back as decimal bytes */
  MOTE_SETTING_PATH      /* relative to the manifest; read back as an absolute path, but SCHEME://... as written */
} mote_setting_type;

/* A key under the pack's name in a manifest. The runtime checks every value before it calls `load`. */
typedef struct mote_setting {
  uint32_t size;
  uint32_t type;        /* a mote_setting_type */
  const char* key;      /* with dots for nesting; a part `*` stands for any key or list index: "serial.*" */
  const char* fallback; /* as it would be written in a manifest, or NULL */
  const char* doc;
  const char* choices; /* "sim|linux", or NULL for any text */
  int64_t minimum;     /* of an integer, duration or size; there are no bounds if both are 0 */
  int64_t maximum;
} mote_setting;

enum {
  /* The pack carries shared globals between devices, so a program that has one needs it. */
  MOTE_PACK_SHARES_GLOBALS = 1 << 0
};

/* Everything here must stay valid until the library is closed. Any of the functions may be NULL. */
typedef struct mote_pack {
  uint32_t size;
  uint32_t abi_version; /* MOTE_ABI_VERSION */
  const char* name;
  const char* version;
  const char* required_packs; /* "device, gpio": loaded before this pack and unloaded after it; or NULL */
  const mote_builtin* builtins;
  const mote_setting* settings;
  uint32_t builtin_count;
  uint32_t setting_count;
  uint32_t flags;

  /* Starts the pack for one runtime. A process may hold several, so all state belongs in `*pack_state`. `host` is
   * valid until `unload` returns. On failure, log the reason as an error and return false. */
  bool (*load)(const mote_host* host, void** pack_state);
  /* Called after every slot has stopped. The pack joins its threads; the runtime cancels its timers and watches. */
  void (*unload)(void* pack_state);

  /* Called for each slot that needs the pack, before its functions can be found or run. Fails like `load`. */
  bool (*start_slot)(void* pack_state, mote_slot* slot, void** slot_state);
  /* `main` and the MOTE_ON_START callbacks have returned: the time to start periodic callbacks. */
  void (*slot_ready)(void* pack_state, void* slot_state);
  /* The slot has ended, in good order or by a fault. The pack releases all that the slot held. */
  void (*stop_slot)(void* pack_state, void* slot_state);

  /* The program has assigned to a global with MOTE_GLOBAL_SHARED. */
  void (*global_written)(void* pack_state, void* slot_state, int32_t global);
  /* A service was offered or withdrawn. Pointers that `find_service` gave earlier must be looked up again. */
  void (*services_changed)(void* pack_state);
  /* Called straight after `load`: the time for `load_service`, whose pack may require this one. Fails like `load`, but
   * `unload` is then called. */
  bool (*load_providers)(void* pack_state);
} mote_pack;

/* The pack's one export. It only returns the description: it opens no device and starts no thread. */
MOTE_EXPORT const mote_pack* mote_describe_pack(void);

#endif
