// Programs' messages to the runtime's log.
#include "builtins/builtins.hpp"
#include "device.hpp"
#include "mote/cpp/format.hpp"

namespace mote::device {
namespace {

constexpr std::int32_t info_level = 2;
constexpr std::int32_t debug_level = 3;
constexpr std::size_t longest_message = 65536;

mote_log_level runtime_level(std::int32_t level) {
  if (level < info_level) return MOTE_LOG_ERROR;
  return level == info_level ? MOTE_LOG_INFO : MOTE_LOG_DEBUG;
}

void log_text_at(const Device& device, std::int32_t level, std::string_view text) {
  if (level > debug_level && device.hides_finest_log) return;
  device.host.log(runtime_level(level), std::string(text.substr(0, longest_message)));
}

void log_values_at(const Device& device, std::int32_t level, Format format, Values values) {
  // A lone literal fits both overloads, and is never a format.
  if (values.empty()) return log_text_at(device, level, format.text);
  log_text_at(device, level, Formatter(longest_message).format(format.text, values).text());
}

void log_text(const Device& device, std::string_view text) { log_text_at(device, info_level, text); }
void log_values(const Device& device, Format format, Values values) {
  log_values_at(device, info_level, format, values);
}

constexpr auto builtins = std::array{
    function<log_text>("addLog", "text", "Log a text as it is, at the level info."),
    function<log_values>("addLog", "format, values", "Log values, formatted as by sprintf, at the level info."),
    function<log_text_at>("addLogLevel", "level, text",
                          "Log a text as it is: level 1 is error, 2 info, 3 and 4 debug."),
    function<log_values_at>("addLogLevel", "level, format, values",
                            "Log values, formatted as by sprintf: level 1 is error, 2 info, 3 and 4 debug."),
};

}  // namespace

BuiltinTable log_builtins() { return builtins; }

}  // namespace mote::device
