#pragma once

#include "mote/pack.hpp"

namespace mote::fs {

BuiltinTable folder_builtins();
BuiltinTable log_builtins();
BuiltinTable series_builtins();
BuiltinTable stream_builtins();
BuiltinTable text_builtins();

}  // namespace mote::fs
