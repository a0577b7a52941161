// The YAML parser is a module, lib/mote/yaml.so. Loading yaml-cpp would be a tenth of a short run, and one with the
// default manifest has no need of it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace mote::yaml {

struct Event {
  enum class Kind : std::uint8_t { null, text, list, map, end, alias, error };

  Kind kind = Kind::null;
  int line = -1;  // from 0; negative if it is not known
  int column = -1;
  std::size_t anchor = 0;  // that the value has, or that the alias names
  std::string_view text{};
};

/// Reports the values of all documents in turn. After a list or a map come its contents and an `end`. An error is last.
using Parse = void (*)(std::string_view text, void (*report)(void* user, const Event& event), void* user);

inline constexpr const char* module_file = "yaml.so";
/// It returns a pointer to a Parse.
inline constexpr const char* module_export = "mote_describe_yaml";

}  // namespace mote::yaml
