// From a routine's operations to an optimised graph.
#pragma once

#include "jit/links.hpp"
#include "jit/plan/plan.hpp"

namespace mote::jit {

struct LiftOptions {
  const Callee& self;
  Links& links;
  /// The processor has instructions for floor and ceil.
  bool can_round = true;
  /// Nothing is assumed at the top of a loop.
  bool is_cautious = false;
};

Graph lift(const Plan& plan, LiftOptions options);

}  // namespace mote::jit
