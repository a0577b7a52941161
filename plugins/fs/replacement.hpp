// A new file that takes the place of another in one step, or else is removed. All functions throw a Failure.
#pragma once

#include <set>

#include "file.hpp"

namespace mote::fs {

inline constexpr const char* draft_prefix = ".mote-draft-";

/// Removes the drafts that a run has left when it was killed, or lost its power.
class Sweeper {
 public:
  /// Looks into each folder only once, since it may have very many files.
  void sweep_beside(const Location& file);

 private:
  std::set<std::pair<dev_t, ino_t>> swept_;
};

class Replacement {
 public:
  Replacement(Host host, Sweeper& sweeper, const Location& original);
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement();

  File& file() { return file_; }
  void commit();

 private:
  Host host_;
  std::string name_;  // of the original
  Location draft_;
  File file_;
};

}  // namespace mote::fs
