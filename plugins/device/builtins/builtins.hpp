#pragma once

#include "mote/pack.hpp"

namespace mote::device {

BuiltinTable clock_builtins();
BuiltinTable command_builtins();
BuiltinTable label_builtins();
BuiltinTable log_builtins();
BuiltinTable state_builtins();

}  // namespace mote::device
