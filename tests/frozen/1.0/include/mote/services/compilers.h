/* The manifest's languages. The runtime offers this. */
#ifndef MOTE_SERVICES_COMPILERS_H
#define MOTE_SERVICES_COMPILERS_H

#include "mote/language.h"

#define MOTE_COMPILERS_SERVICE "compilers"
#define MOTE_COMPILERS_VERSION 1

typedef struct mote_compile_request {
  uint32_t size;
  const char* path; /* its suffix chooses the language, and includes are relative to it */
  const char* text; /* the source, or NULL to read the file */
  size_t length;
  void* user;
  void (*report)(void* user, const mote_diagnostic* diagnostic); /* NULL to have diagnostics logged */
  void (*emit)(void* user, const uint8_t* image, size_t size);   /* NULL to check only */
  void (*list)(void* user, const char* listing);                 /* gets a source's disassembly, unless it is NULL */
  /* The text is that of one of the programs' files, whether it exists or not: the path starts with their "/", and
   * includes cannot leave their folder. */
  bool is_among_files;
  /* For `link`: the code has no globals and no exports, and is run at once and only once. A later `link` frees it. */
  bool is_transient;
  const char* language; /* its name, in place of the path's suffix; or NULL */
} mote_compile_request;

typedef struct mote_compilers {
  uint32_t size;
  /* False if there were errors. */
  bool (*compile)(const mote_host* host, const mote_compile_request* request);
  /* Compiles more code against the globals of a live slot, verifies it and links it in. Its functions are found by
   * `find_function` from then on, before older ones of the same name. Returns the number of a function that runs its
   * initialisers and its `main`, if it has one, for `fire`; or -1 if there were errors, and then nothing has changed.
   */
  int32_t (*link)(const mote_host* host, mote_slot* slot, const mote_compile_request* request);
  /* Fills in `declaration`, whose `size` the caller has set, with the index-th builtin that the manifest allows. Gives
   * its documentation, or NULL after the last. The texts are valid until control returns to the runtime. */
  const char* (*describe)(const mote_host* host, uint32_t index, mote_declaration* declaration);
} mote_compilers;

#endif
