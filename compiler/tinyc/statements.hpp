#pragma once

#include "compiler/tinyc/context.hpp"

namespace mote::tinyc {

/// Translates the statements of a block, in the scope that is open.
Code translate_parts(Context& context, const Statement& block);

}  // namespace mote::tinyc
