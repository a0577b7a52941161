// Runs a program in a slot, and again whenever it or a file that it includes is saved.
#pragma once

#include <set>

#include "kernel/control/changes.hpp"

namespace mote {

class Watcher {
 public:
  /// Throws an Error.
  Watcher(Runtime& runtime, Changes& changes, SlotNumber number, SlotChoice choice);
  Watcher(const Watcher&) = delete;
  Watcher& operator=(const Watcher&) = delete;
  ~Watcher() { runtime_.release(this); }

 private:
  void load();
  void watch(const std::string& path);
  void read_events();

  Runtime& runtime_;
  Changes& changes_;
  SlotNumber number_;
  SlotChoice choice_;
  Descriptor events_;
  std::vector<std::string> includes_;
  /// Editors replace a file as often as they rewrite it, so its folder is watched. These are the watch and the name.
  std::set<std::pair<int, std::string>> files_;
  mote_id settling_ = 0;
};

}  // namespace mote
