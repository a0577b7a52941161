#pragma once

#include "compiler/tinyc/macros.hpp"

namespace mote::tinyc {

/// Evaluates the expression of an `#if` or an `#elif`. `work` adds up the tokens of all conditions, to bound them.
bool condition_holds(const std::vector<Token>& tokens, const Token& directive, Macros& macros, Diagnostics& diagnostics,
                     std::size_t& work);

}  // namespace mote::tinyc
