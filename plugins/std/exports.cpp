// Calls of what other packs export by a name or a number, where the firmware has binary plugins.
#include "mote/services/exports.h"

#include "builtins.hpp"
#include "mote/services/slots.h"
#include "state.hpp"

namespace mote::standard {
namespace {

const void* find(Call call, std::string_view prefix, std::string_view name) {
  const std::string service = std::string(prefix).append(name);
  const auto& slots = runtime_service<mote_slots>(call.host(), MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
  const void* table = slots.find_service(call.slot().handle(), service.c_str(), MOTE_EXPORTS_VERSION);
  if (table == nullptr) {
    call.warn("no loaded pack that this slot may use exports '" + service +
              "'; give the pack 'start: true' in the manifest");
  }
  return table;
}

std::int32_t call_on_bytes(Call call, std::string_view name, MutableBytes buffer, std::int32_t length) {
  const auto* exported = static_cast<const mote_bcall*>(find(call, MOTE_BCALL_PREFIX, name));
  if (exported == nullptr) return -1;
  std::string bytes = buffer.bytes(buffer.clamp(length));
  const std::int32_t result =
      exported->call(exported->user, reinterpret_cast<std::uint8_t*>(bytes.data()), bytes.size());
  // A function that only reads must leave the upper bits of an int array alone.
  if (bytes != buffer.bytes(bytes.size())) buffer.write_bytes(bytes);
  return result;
}

float call_on_floats(Call call, std::string_view name, float x, float y) {
  const auto* exported = static_cast<const mote_fcall*>(find(call, MOTE_FCALL_PREFIX, name));
  return exported != nullptr ? exported->call(exported->user, x, y) : 0;
}

std::int32_t query(Call call, TextBuffer target, std::int32_t index, std::int32_t first, std::int32_t second) {
  const auto* exported = static_cast<const mote_query*>(find(call, MOTE_QUERY_PREFIX, std::to_string(index)));
  const char* text = exported != nullptr ? exported->call(exported->user, first, second) : nullptr;
  return target.assign(text != nullptr ? text : "");
}

constexpr auto builtins = std::array{
    function<call_on_bytes>("bcall", "name, buf, len",
                            "Call what a loaded pack exports under that name on len bytes; -1 if none does."),
    function<call_on_floats>("fcall", "name, x, y",
                             "Call what a loaded pack exports under that name on two floats; 0 if none does."),
    function<query>("pluginQuery", "dst, index, p1, p2",
                    "Ask the loaded pack that has that index for a text, and return its length."),
};

}  // namespace

BuiltinTable export_builtins() { return builtins; }

}  // namespace mote::standard
