// A new file that takes the place of another in one step, or else is removed. All functions throw a Failure.
#pragma once

#include "file.hpp"

namespace mote::fs {

inline constexpr const char* draft_prefix = ".mote-draft-";

class Replacement {
 public:
  Replacement(Host host, const Location& original);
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
