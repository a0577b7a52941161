/* A language is a shared object that exports `mote_describe_language`. It turns source text into a .tcb image. */
#ifndef MOTE_LANGUAGE_H
#define MOTE_LANGUAGE_H

#include "mote/builtin.h"

typedef enum mote_severity { MOTE_ERROR, MOTE_WARNING, MOTE_NOTE } mote_severity;

typedef struct mote_diagnostic {
  uint32_t size;
  uint32_t severity; /* a mote_severity */
  const char* file;
  uint32_t line;   /* from 1; 0 if the message is about the whole file */
  uint32_t column; /* from 1, in characters */
  const char* message;
  const char* source_line; /* the text of that line, or "" */
} mote_diagnostic;

/* A builtin as a compiler sees it: see mote_builtin. */
typedef struct mote_declaration {
  uint32_t size;
  uint32_t kind;
  const char* name;
  const char* signature;
  const char* parameters;
  const char* pack;
  mote_scalar value;
  bool is_writable;
  bool is_enabled; /* false if the pack is installed, but the manifest leaves it out */
} mote_declaration;

/* Source text, already decoded to UTF-8 with "\n" for line ends. It need not end with a NUL. */
typedef struct mote_source {
  const char* path;     /* as diagnostics show it */
  const char* identity; /* equal for two paths that lead to one file */
  const char* text;
  size_t length;
} mote_source;

/* All that it points to, and all that `include` gives, is valid until `compile` returns. */
typedef struct mote_compilation {
  uint32_t size;
  bool optimize;
  mote_source source;
  const char* const* defines; /* "NAME" or "NAME=VALUE" */
  const mote_declaration* declarations;
  uint32_t define_count;
  uint32_t declaration_count;
  /* Set for code that is to be linked into a live slot: an image with the slot's globals, and the names and types of
   * its exported functions. */
  const uint8_t* base_image;
  size_t base_image_size;

  void* context;
  /* Reads the file that `from` includes as `name`. Returns NULL, or the reason why it cannot. */
  const char* (*include)(void* context, const char* from, const char* name, mote_source* source);
  void (*report)(void* context, const mote_diagnostic* diagnostic);
  /* Called once, unless an error was reported. */
  void (*emit)(void* context, const uint8_t* image, size_t size);
  /* Unless it is NULL, called before that with the image's disassembly. */
  void (*list)(void* context, const char* listing);
} mote_compilation;

typedef struct mote_language {
  uint32_t size;
  uint32_t abi_version; /* MOTE_ABI_VERSION */
  const char* name;
  void (*compile)(const mote_compilation* compilation);
} mote_language;

MOTE_EXPORT const mote_language* mote_describe_language(void);

#endif
