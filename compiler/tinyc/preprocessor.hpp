#pragma once

#include "compiler/tinyc/macros.hpp"

namespace mote::tinyc {

/// Follows the directives, and returns the tokens of the whole program. The last is of kind `end`.
std::vector<Token> preprocess(const mote_compilation& request, Diagnostics& diagnostics, Macros& macros);

}  // namespace mote::tinyc
