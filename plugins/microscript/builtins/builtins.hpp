// The pack's builtins, one table for each source file. All are for generated code. For `cell` and `shape`, see
// number.hpp.
#pragma once

#include "mote/cpp/failure.hpp"
#include "running.hpp"

namespace mote::microscript {

BuiltinTable block_builtins();
BuiltinTable channel_builtins();
BuiltinTable message_builtins();
BuiltinTable number_builtins();
BuiltinTable output_builtins();
BuiltinTable timing_builtins();
BuiltinTable widget_builtins();

}  // namespace mote::microscript
