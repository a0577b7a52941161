// The pack's builtins, one table for each source file.
#pragma once

#include "mote/cpp/failure.hpp"
#include "mote/pack.hpp"

namespace mote::display {

BuiltinTable colour_builtins();
BuiltinTable primitive_builtins();
BuiltinTable image_builtins();
BuiltinTable touch_builtins();
BuiltinTable widget_builtins();

using Int = std::int32_t;

/// For a builtin without a result: warns of the action's Failure.
template <class Action>
void try_to(Call call, const Action& action) {
  attempt(call, 0, [&] { return action(), 0; });
}

}  // namespace mote::display
