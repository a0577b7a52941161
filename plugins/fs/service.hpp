// The programs' files as other packs see them: mote/services/files.h.
#pragma once

#include <map>
#include <memory>

#include "mote/services/files.h"
#include "replacement.hpp"

namespace mote::fs {

class Handles;

class Service : public PackState {
 public:
  explicit Service(Host host);

  std::map<const mote_slot*, Handles*> programs;
  Sweeper sweeper;

 private:
  /// Gives what the action returns for the service, or -1 after its Failure.
  template <class Action>
  static int attempt(void* self, const Action& action);
  static int open(void* self, const char* path);
  static int begin_draft(void* self, const char* path);
  static bool end_draft(void* self, int draft, bool keeps);
  static bool remove(void* self, const char* path);
  static bool list(void* self, bool (*visit)(void* user, const char* path, std::uint64_t size), void* user);
  static bool write(void* self, mote_slot* slot, std::int32_t handle, const std::uint8_t* bytes, std::size_t count);
  static bool read(void* self, mote_slot* slot, std::int32_t handle, std::uint8_t* bytes, std::size_t* count);
  File& file_of(const mote_slot* slot, std::int32_t handle);

  Host host_;
  std::string problem_;
  std::map<int, std::unique_ptr<Replacement>> drafts_;
  mote_files table_;
};

}  // namespace mote::fs
