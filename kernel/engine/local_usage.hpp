#pragma once

#include <vector>

#include "kernel/bytecode/image.hpp"

namespace mote::engine {

struct LocalUsage {
  bool is_assigned = false;
  /// Some read may come before every assignment, so the zero that locals start with must really be written.
  bool needs_zero = false;
};

/// For each parameter and local of a verified function.
std::vector<LocalUsage> analyse_locals(const Function& function);

}  // namespace mote::engine
