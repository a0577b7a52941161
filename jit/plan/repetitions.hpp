// Finds the loops that are worth unrolling.
#pragma once

#include "jit/plan/flow.hpp"

namespace mote::jit {

std::map<std::uint32_t, Repetition> find_repetitions(const Flow& flow);

}  // namespace mote::jit
