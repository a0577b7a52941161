// The recent log, output and replies, for the console and the IDE.
#pragma once

#include <deque>

#include "mote/cpp/device.hpp"

namespace mote::web {

class History {
 public:
  struct Entry {
    std::uint32_t level;  // as in mote/services/journal.h
    std::string text;
  };

  /// It must live until the pack is unloaded.
  explicit History(Host host);
  History(const History&) = delete;
  History& operator=(const History&) = delete;
  ~History();

  /// A line about a command, after the time.
  void note(const std::string& text);

  /// Whether the cursor is one that `end` has given.
  [[nodiscard]] bool knows(std::int64_t cursor) const { return cursor >= origin_ && cursor <= end(); }
  [[nodiscard]] std::int64_t end() const { return first_ + std::ssize(entries_); }
  /// What has come since; or all that is kept, for an unknown cursor.
  std::vector<Entry> since(std::int64_t cursor);

 private:
  void add(std::uint32_t level, std::string_view text);

  Host host_;
  Facts facts_{host_};
  std::deque<Entry> entries_;
  /// Cursors start at the time of the start, so that a page notices a restart.
  std::int64_t origin_;
  std::int64_t first_ = origin_;
  std::size_t size_ = 0;
  bool is_last_read_ = true;
};

}  // namespace mote::web
