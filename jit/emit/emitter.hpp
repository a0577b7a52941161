// Lays out a graph's blocks and exits, and has a processor's back end write their instructions.
#pragma once

#include <vector>

#include "jit/graph/graph.hpp"
#include "kernel/base/mapping.hpp"

namespace mote::jit {

struct Processor;

struct NativeCode {
  Mapping pages;
  const void* start = nullptr;            // for calls from native code
  std::vector<engine::Handler> handlers;  // for each of the graph's entries
};

/// `leaving` is as LoweredUnit::leaving_handler. Throws Unsupported.
NativeCode emit(const Graph& graph, const Processor& processor, engine::Handler leaving, const engine::Step* any_step);

}  // namespace mote::jit
