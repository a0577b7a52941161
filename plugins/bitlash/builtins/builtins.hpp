// The pack's builtins, one table for each source file. Only generated code calls them.
#pragma once

#include "mote/cpp/failure.hpp"
#include "mote/pack.hpp"
#include "runner.hpp"

namespace mote::bitlash {

BuiltinTable control_builtins();
BuiltinTable printing_builtins();

/// Turns the action's Failure into an error of the program's.
template <class Action>
void checked(Runner& runner, const Action& action) {
  try {
    action();
  } catch (const Failure& failure) {
    runner.refuse(failure.what());
  }
}

}  // namespace mote::bitlash
