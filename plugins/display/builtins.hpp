#pragma once

#include "mote/pack.hpp"

namespace mote::display {

BuiltinTable colour_builtins();

}  // namespace mote::display
