// One stimulus or expectation of a scenario, in the hands of whoever offers its word.
#pragma once

#include <utility>

#include "kernel/setup/document.hpp"
#include "mote/services/scenario.h"

namespace mote::cli {

class Clause {
 public:
  /// Throws an Error if the kind refuses the value. The node must outlive this, and so must the kind's pack.
  Clause(const mote_step_kind& kind, const Node& node, const std::string& folder);
  Clause(const Clause&) = delete;
  Clause& operator=(const Clause&) = delete;
  ~Clause() { kind_.release(step_); }

  [[nodiscard]] bool lasts() const { return (kind_.flags & MOTE_STEP_LASTS) != 0; }

  /// Only the first call counts. Gives null, or the reason why it failed.
  const char* start(std::int64_t age) { return std::exchange(is_started_, true) ? nullptr : kind_.start(step_, age); }
  bool holds() { return has_held_ = has_held_ || kind_.holds(step_); }
  std::string actual() { return kind_.actual(step_); }

 private:
  const mote_step_kind& kind_;
  void* step_;
  bool is_started_ = false;
  bool has_held_ = false;
};

}  // namespace mote::cli
