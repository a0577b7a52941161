#pragma once

#include "kernel/engine/operation.hpp"

namespace mote::engine {

/// Removes the jumps that nested blocks leave behind, and the operations that nothing reaches.
void straighten(Draft& draft);

}  // namespace mote::engine
