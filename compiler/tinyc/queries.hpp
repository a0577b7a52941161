// `_Q(a, b)` in a string literal, which stands for the query of those globals that the command `TinyC ?` takes.
#pragma once

#include "compiler/tinyc/context.hpp"

namespace mote::tinyc {

/// The result lives as long as the program. What names no global is left as it is, with a warning.
std::string_view expand_queries(Context& context, const Expression& literal);

}  // namespace mote::tinyc
