#pragma once

#include "mote/pack.hpp"

namespace mote::gpio {

BuiltinTable pin_builtins();
BuiltinTable serial_builtins();
BuiltinTable i2c_builtins();
BuiltinTable spi_builtins();
BuiltinTable one_wire_builtins();
BuiltinTable can_builtins();
BuiltinTable light_builtins();

}  // namespace mote::gpio
