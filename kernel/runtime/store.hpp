// The file that keeps a program's persistent variables. docs/formats.md describes it.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "kernel/base/files.hpp"
#include "kernel/bytecode/image.hpp"

namespace mote {

/// A global in a slot's memory.
struct PlacedGlobal {
  Global declaration;
  std::byte* data = nullptr;
};

class Store {
 public:
  /// Takes the store for this slot alone, and reads it. Throws an Error if it is in use, cannot be read, or is from a
  /// later version. A damaged one is set aside.
  Store(const std::string& folder, const std::string& name);

  [[nodiscard]] const std::string& path() const { return path_; }
  /// Says what became of a damaged store; else empty.
  [[nodiscard]] const std::string& damage() const { return damage_; }

  /// Gives the persistent ones among the globals their stored values, as far as the two have elements in common.
  void restore(std::span<const PlacedGlobal> globals) const;
  /// Writes the file if a value has changed. Values that the program no longer declares stay in it. Throws FileError.
  void save(std::span<const PlacedGlobal> globals);

 private:
  struct Entry {
    mote_type type = MOTE_INT;
    std::vector<std::uint32_t> counts;
    std::string elements;
  };
  using Entries = std::map<std::string, Entry>;

  void read();
  void set_aside(std::string_view reason);

  std::string path_;
  std::string damage_;
  Descriptor lock_;
  Entries entries_;
  bool is_saved_ = false;  // the file holds `entries_`
};

}  // namespace mote
