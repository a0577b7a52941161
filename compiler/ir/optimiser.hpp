#pragma once

#include "compiler/ir/module.hpp"

namespace mote::ir {

/// Rewrites every function into one that gives the same results, the same faults and the same roundings in fewer steps.
/// Inlining is left to the kernel, where it also serves bytecode that was compiled earlier and keeps call stacks whole.
void optimise(Module& module);

}  // namespace mote::ir
