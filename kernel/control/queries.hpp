// The replies that show a runtime's state.
#pragma once

#include "kernel/runtime/runtime.hpp"

namespace mote {

/// Each gives the JSON value that follows the command's name.
std::string describe_slots(Runtime& runtime);
std::string describe_packs(Runtime& runtime);
/// `query` is "0f;1i;2s16" or "temperature;counter". Throws an Error.
std::string query_globals(Slot& slot, std::string_view query);

}  // namespace mote
