// The pack's builtins, one table for each source file. `script.NAME` is what a script writes as NAME, with `[]` after
// it for an element. A buffer as the last parameter is the result. `scripter.NAME` is for generated code alone.
#pragma once

#include "mote/cpp/failure.hpp"
#include "running.hpp"

namespace mote::scripter {

BuiltinTable array_builtins();
BuiltinTable chart_builtins();
BuiltinTable code_builtins();
BuiltinTable control_builtins();
BuiltinTable device_builtins();
BuiltinTable file_builtins();
BuiltinTable math_builtins();
BuiltinTable mqtt_builtins();
BuiltinTable text_builtins();

}  // namespace mote::scripter
