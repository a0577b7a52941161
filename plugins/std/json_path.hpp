// Finds one value in a JSON text, in a single pass and with no recursion. Text that is cut off or malformed still
// yields the values that are complete before the damage.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mote::standard {

/// `path` has keys and array indices, separated by `#`. Gives the contents of a string, and any other value as it is
/// written. A `null` counts as absent.
std::optional<std::string> find_in_json(std::string_view json, std::string_view path);

}  // namespace mote::standard
