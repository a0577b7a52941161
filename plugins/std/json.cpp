// Values out of JSON text.
#include <cstdlib>

#include "builtins.hpp"
#include "mote/cpp/json_path.hpp"

namespace mote::standard {
namespace {

float number_at(std::string_view json, std::string_view path) { return json_number(find_in_json(json, path)); }

std::int32_t json_text(std::string_view json, std::string_view path, TextBuffer target) {
  const auto value = find_in_json(json, path);
  if (value) return target.assign(*value);
  target.assign("");
  return -1;
}

constexpr auto builtins = std::array{
    function<number_at>("jsonNum", "json, path",
                        "The number at a path such as `Meter#Power#0`, made of keys and array indices; 0 if absent.",
                        MOTE_PURE),
    function<json_text>("jsonStr", "json, path, dst",
                        "Copy the text at a path, as for jsonNum, and return its length; -1 and no text if absent."),
};

}  // namespace

BuiltinTable json_builtins() { return builtins; }

}  // namespace mote::standard
