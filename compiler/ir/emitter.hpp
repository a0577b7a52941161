#pragma once

#include "compiler/ir/module.hpp"

namespace mote::ir {

/// Turns the module into bytecode. Throws TooLarge.
Image emit(const Module& module);

}  // namespace mote::ir
