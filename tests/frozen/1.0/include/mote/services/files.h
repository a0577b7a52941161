/* The programs' files, by the paths that programs use, none of which leads out of their folder. The pack fs offers
 * this. Each function takes `self` first. */
#ifndef MOTE_SERVICES_FILES_H
#define MOTE_SERVICES_FILES_H

#include "mote/abi.h"

#define MOTE_FILES_SERVICE "files"
#define MOTE_FILES_VERSION 1

typedef struct mote_files {
  uint32_t size;
  void* self;
  /* Why the last call failed, with the path. That call has set errno too. */
  const char* (*problem)(void* self);
  /* A descriptor for reading, which the caller closes; or -1. */
  int (*open)(void* self, const char* path);
  /* A descriptor for writing what is to take the place of a file; or -1. The caller closes it after `end_draft`. If the
   * service goes first, the file stays as it was. */
  int (*begin_draft)(void* self, const char* path);
  /* Replaces the file in one step if `keeps` is set, and else leaves it as it was. False if that has failed. */
  bool (*end_draft)(void* self, int draft, bool keeps);
  /* Deletes a file. */
  bool (*remove)(void* self, const char* path);
  /* Calls `visit` with the path and the size of each file, in folders too, until it returns false. */
  bool (*list)(void* self, bool (*visit)(void* user, const char* path, uint64_t size), void* user);
  /* Writes to a file that the program has opened, as its own fileWrite would. */
  bool (*write)(void* self, mote_slot* slot, int32_t handle, const uint8_t* bytes, size_t count);
  /* Reads from such a file, as the program's own fileRead would. `*count` is the room in `bytes`, and becomes the
   * number read, which is less only at the end of the file. */
  bool (*read)(void* self, mote_slot* slot, int32_t handle, uint8_t* bytes, size_t* count);
} mote_files;

#endif
