// The first stage of lowering: from stack bytecode to three-address code, with small functions inlined.
#pragma once

#include "kernel/engine/linkage.hpp"
#include "kernel/engine/operation.hpp"

namespace mote::engine {

/// Also fills in the routine's origins, builtin sites and cost. Inlining spends `allowance`, in instructions.
Draft translate(const Image& image, const Linkage& linkage, LoweringOptions options, std::size_t& allowance,
                Routine& routine);

}  // namespace mote::engine
