// The file that keeps a program's persistent variables. docs/formats.md describes it.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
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

bool has_persistent_globals(const Image& image);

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

  /// Tries again after `save` has failed. Throws FileError.
  void write();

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

/// Holds on to the values that could not be saved when their slot ended, for the next slot that opens the same store.
class Stores {
 public:
  /// Throws an Error.
  std::shared_ptr<Store> open(const std::string& folder, const std::string& name);
  void close(const std::shared_ptr<Store>& store, bool is_saved);
  void write_unsaved();
  [[nodiscard]] bool has_unsaved() const { return !unsaved_.empty(); }

 private:
  std::vector<std::shared_ptr<Store>> unsaved_;
};

}  // namespace mote
