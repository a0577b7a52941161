#pragma once

#include "compiler/tinyc/context.hpp"

namespace mote::tinyc {

/// Adds the names to the innermost scope, and returns the code of their initialisers.
Code declare_locals(Context& context, const Declaration& declaration, bool is_from_for = false);

/// Whether a `for` that starts with this declaration would disturb a variable of the same name.
bool needs_own_scope(Context& context, const Declaration& declaration);

}  // namespace mote::tinyc
