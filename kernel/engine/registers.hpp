// Decides where operands are: in which part of the frame, and whether an accumulator holds them too.
#pragma once

#include "kernel/engine/operation.hpp"

namespace mote::engine {

/// Turns temporaries and arguments into locals. After this, `draft.layout` is the whole frame.
void allocate_frame(Draft& draft);

/// Marks the inputs that can be taken from an accumulator, which spares them the way through memory.
void use_accumulators(Draft& draft);

}  // namespace mote::engine
