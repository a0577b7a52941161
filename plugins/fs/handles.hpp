// The files and folders that one slot has open. They are closed when it stops.
#pragma once

#include <ctime>
#include <variant>

#include "service.hpp"

namespace mote::fs {

/// Where a search of a time series may start: all rows before `position` are earlier than `from`.
struct Bookmark {
  std::chrono::local_seconds from;
  std::int64_t position;
  /// Of the file at that time. If either differs, the bookmark is void.
  std::int64_t size;
  std::timespec modified;
};

struct OpenFile {
  File file;
  std::optional<Bookmark> bookmark = {};
};

/// The files that were in a folder when it was opened.
struct Listing {
  std::vector<std::string> names;
  std::size_t next = 0;
};

/// All functions throw a Failure.
class Handles : public SlotState {
 public:
  using Entry = std::variant<std::monostate, OpenFile, Listing>;

  Handles(const Slot& slot, Service& service);
  ~Handles() override { service_.programs.erase(slot_); }

  /// The lowest free handle. It is asked for first, so that no file is emptied that then cannot be opened.
  std::int32_t find_free(std::string_view path);
  void assign(std::int32_t handle, Entry entry) { entries_.at(handle) = std::move(entry); }
  void close(std::int32_t handle);

  OpenFile& open_file(std::int32_t handle) { return get<OpenFile>(handle); }
  File& file(std::int32_t handle) { return open_file(handle).file; }
  Listing& listing(std::int32_t handle) { return get<Listing>(handle); }

 private:
  template <class Kind>
  Kind& get(std::int32_t handle) {
    Kind* entry = std::get_if<Kind>(find(handle));
    if (entry == nullptr) reject(handle);
    return *entry;
  }

  Entry* find(std::int32_t handle) {
    return handle >= 0 && handle < std::ssize(entries_) ? &entries_[handle] : nullptr;
  }
  [[noreturn]] static void reject(std::int32_t handle);

  Service& service_;
  const mote_slot* slot_;
  std::int64_t limit_;
  std::vector<Entry> entries_;
};

}  // namespace mote::fs
