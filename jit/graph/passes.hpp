// What is done to a finished graph.
#pragma once

#include "jit/graph/graph.hpp"

namespace mote::jit {

void drop_unused(Graph& graph);

/// Where the two short arms of a branch only compute ints, computes both and selects. That cannot be mispredicted.
void flatten_branches(Graph& graph);

}  // namespace mote::jit
