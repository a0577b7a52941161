#pragma once

#include "mote/pack.hpp"

namespace mote::device {

BuiltinTable clock_builtins();
BuiltinTable log_builtins();

}  // namespace mote::device
