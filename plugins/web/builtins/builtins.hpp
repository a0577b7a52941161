// The pack's builtins, one table for each source file.
#pragma once

#include "mote/pack.hpp"
#include "programs/program.hpp"

namespace mote::web {

BuiltinTable output_builtins();
BuiltinTable widget_builtins();
BuiltinTable repository_builtins();
BuiltinTable chart_builtins();

/// Calls the action with what the caller's callback is sending, and warns of a Failure.
template <class Action>
void render(Call call, Program& program, const Action& action) {
  attempt(call, 0, [&] { return action(program.rendering(call)), 0; });
}

/// The control of the builtin's first argument, with no limits. Throws a Failure.
Control& control_of(Call call, Program& program, bool is_text = false);

/// A drop-down list of values and their labels, which are HTML.
using Options = std::vector<std::pair<std::int32_t, std::string>>;
std::string pulldown(std::int32_t number, std::string_view label, const Options& options, std::int32_t chosen);

}  // namespace mote::web
