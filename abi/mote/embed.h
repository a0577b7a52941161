/* mote inside another program: link with libmote. A runtime belongs to one thread, and runs only inside these calls.
 * It takes no signals and no standard input; but once MQTT is used, libmosquitto has the process ignore SIGPIPE. */
#ifndef MOTE_EMBED_H
#define MOTE_EMBED_H

#include "mote/pack.h"

typedef struct mote_runtime mote_runtime;

/* Any member after `size` may be zero. */
typedef struct mote_embedding {
  uint32_t size;
  const char* manifest;        /* a file or a bundled name; the default is "full" */
  const char* const* settings; /* "PACK.KEY=VALUE", up to a NULL */
  const char* data_folder;     /* the default is "mote-data" */
  bool has_virtual_time;
  /* The host's own builtins, which programs in every language can call. It must be valid until `mote_close`. */
  const mote_pack* pack;
  void* user;
  /* What programs print, and each line of the log or diagnostic. The defaults are standard output and error. They must
   * not call the functions below. */
  void (*print)(void* user, const char* bytes, size_t count);
  void (*message)(void* user, const char* text);
} mote_embedding;

/* NULL, with a message, if the manifest or a pack is wrong. */
MOTE_EXPORT mote_runtime* mote_open(const mote_embedding* embedding);
/* Compiles a program and gives it a slot. The suffix of `path` chooses the language, and without a `text` that file is
 * read. False, with messages, if that fails. */
MOTE_EXPORT bool mote_start(mote_runtime* runtime, const char* path, const char* text);
/* Runs for that many microseconds, or until nothing is scheduled. False in the latter case. */
MOTE_EXPORT bool mote_run(mote_runtime* runtime, int64_t duration);
/* Gives a console command, such as "Bitlash print a", and runs until its reply: JSON that is valid until the next call.
 */
MOTE_EXPORT const char* mote_do(mote_runtime* runtime, const char* command);
/* Stops the programs in good order. */
MOTE_EXPORT void mote_close(mote_runtime* runtime);

#endif
