#pragma once

#include "compiler/tinyc/program.hpp"

namespace mote::tinyc {

/// Warns about functions that were surely meant to be callbacks, but would not be called or would get other arguments.
void check_callbacks(Program& program);

}  // namespace mote::tinyc
