// Shared objects, and the descriptions that packs export.
#pragma once

#include <algorithm>
#include <cstring>
#include <memory>
#include <string>
#include <vector>

#include "kernel/base/files.hpp"
#include "mote/pack.h"

namespace mote {

/// A struct of the ABI as this version knows it: members that its writer did not have are zero.
template <class Struct>
Struct read_sized(const Struct* source) {
  Struct copy{};
  std::memcpy(&copy, source, std::min<std::size_t>(source->size, sizeof copy));
  return copy;
}

/// Fills in as much of `target` as its caller knows of.
template <class Struct>
void write_sized(Struct* target, Struct value) {
  value.size = std::min<std::uint32_t>(target->size, sizeof value);
  std::memcpy(target, &value, value.size);
}

enum class Opening : std::uint8_t {
  /// Any version of it that is open already will do.
  shared,
  /// As the file is now, even if an earlier version of it is open.
  in_place,
  /// From a copy in memory, so that the file can be overwritten while its code runs.
  copied,
};

class Library {
 public:
  /// Throws FileError.
  Library(const std::string& path, Opening opening);

  /// Calls an export that takes no arguments and returns a description. Throws FileError if there is none.
  [[nodiscard]] const void* describe(const char* symbol) const;

 private:
  void open_copy(const std::string& path);

  Descriptor copy_;  // stays open for debuggers, which find the library by it
  std::unique_ptr<void, int (*)(void*)> handle_;
};

/// Throws FileError, which says what to do, unless the version is this runtime's.
void check_abi_version(std::int64_t version);

/// An open pack whose description has been checked. No text in `builtins` is null.
struct PackLibrary {
  /// Without a library, the description is `own`. Throws FileError.
  PackLibrary(std::optional<Library> opened, const mote_pack* own, const std::string& name);

  std::optional<Library> library;
  mote_pack pack{};
  std::vector<mote_builtin> builtins;
  std::vector<mote_setting> settings;
};

}  // namespace mote
