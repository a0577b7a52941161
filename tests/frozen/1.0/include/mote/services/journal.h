/* What the runtime logs, and what programs print. The runtime offers this. */
#ifndef MOTE_SERVICES_JOURNAL_H
#define MOTE_SERVICES_JOURNAL_H

#include "mote/abi.h"

#define MOTE_JOURNAL_SERVICE "journal"
#define MOTE_JOURNAL_VERSION 1

/* `level` is 0 for a piece of the programs' output. Otherwise it is the mote_log_level of one whole message, which is
 * passed on even if it is below the level of the log. The reader must neither log nor print. */
typedef void (*mote_journal_reader)(void* user, uint32_t level, const char* bytes, size_t count);

typedef struct mote_journal {
  uint32_t size;
  /* From now until the pack is unloaded. It replaces the pack's earlier reader, and NULL is none. */
  void (*follow)(const mote_host* host, mote_journal_reader reader, void* user);
} mote_journal;

#endif
