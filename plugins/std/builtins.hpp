#pragma once

#include "mote/pack.hpp"

namespace mote::standard {

BuiltinTable array_builtins();
BuiltinTable calendar_builtins();
BuiltinTable callback_builtins();
BuiltinTable export_builtins();
BuiltinTable json_builtins();
BuiltinTable math_builtins();
BuiltinTable output_builtins();
BuiltinTable parsing_builtins();
BuiltinTable share_builtins();
BuiltinTable string_builtins();
BuiltinTable task_builtins();
BuiltinTable timing_builtins();
BuiltinTable variable_builtins();

}  // namespace mote::standard
