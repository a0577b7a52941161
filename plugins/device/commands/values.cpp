// The commands that keep a value.
#include "commands/commands.hpp"
#include "settings.hpp"

namespace mote::device {
namespace {

constexpr int cell_count = 16;
constexpr std::size_t longest_text = 4096;
constexpr std::string_view clears = "\"";

std::string text_of(const mote_command& command) {
  if (std::strlen(command.payload) > longest_text) fail("a text has at most ", longest_text, " bytes");
  return command.payload == clears ? "" : command.payload;
}

void add_text(CommandTable& table, const std::string& name, int count = 1) {
  const auto handler = [name, count](Device& device, const mote_command& command) {
    const std::string key = count > 1 ? concat(name, command.index) : name;
    if (command.payload == clears) {
      device.store.reset(key);
      device.herald.announce(MOTE_DEVICE_CHANGED);
    } else if (*command.payload != '\0') {
      device.set(key, checked_name(name, text_of(command)));
    }
    return JsonObject().add_text(key, device.fact(key));
  };
  table.add(name, handler, 1, count);
}

void add_number(CommandTable& table, const std::string& name, int least, int most, int count = 1) {
  const auto handler = [=](Device& device, const mote_command& command) {
    const std::string key = count > 1 ? concat(name, command.index) : name;
    if (const auto value = number_within(command, least, most)) device.set(key, concat(*value));
    return JsonObject().add_number(key, device.store.number(key));
  };
  table.add(name, handler, 1, count);
}

void add_cells(CommandTable& table, const std::string& name, bool is_stored) {
  const auto handler = [=](Device& device, const mote_command& command) {
    const std::string key = concat(name, command.index);
    if (command.has_index && *command.payload != '\0')
      is_stored ? static_cast<void>(device.store.set(key, text_of(command)))
                : static_cast<void>(device.passing[key] = text_of(command));
    JsonObject cells;
    for (int index = 1; index <= cell_count; ++index) {
      if (!command.has_index || index == command.index)
        cells.add_text(concat(name, index), device.fact(concat(name, index)));
    }
    return cells;
  };
  table.add(name, handler, 1, cell_count);
}

/// What only the manifest sets, so that nobody on the broker can send the device elsewhere.
void add_broker_fact(CommandTable& table, const std::string& name, const char* key) {
  table.add(name, [name, key](Device& device, const mote_command& command) {
    if (*command.payload != '\0') fail("set net.mqtt.", key, " in the manifest");
    if (name == "MqttPort") return JsonObject().add_number(name, device.number(name));
    return JsonObject().add_text(name, name == "MqttPassword" ? "****" : device.fact(name));
  });
}

JsonObject set_option(Device& device, const mote_command& command) {
  const std::string key = concat("SetOption", command.index);
  const bool is_number = command.index >= 32 && command.index <= 49;
  if (const auto value = number_within(command, 0, is_number ? UINT8_MAX : 1)) device.set(key, concat(*value));
  const std::int64_t value = device.store.number(key);
  return is_number ? JsonObject().add_number(key, value) : JsonObject().add_text(key, on_or_off(value));
}

JsonObject set_period(Device& device, const mote_command& command) {
  if (const auto seconds = number_within(command, 0, 3600)) {
    const int period = *seconds == 1 ? 300 : std::max(*seconds, 10);
    device.store.set("TelePeriod", concat(*seconds == 0 ? 0 : period));
  }
  device.store.number("TelePeriod") > 0 ? device.telemetry.send() : device.telemetry.schedule();
  return JsonObject().add_number("TelePeriod", device.store.number("TelePeriod"));
}

JsonObject switch_rule(Device& device, const mote_command& command) {
  if (*command.payload != '\0' && !command.has_number) fail("it takes 0 or 1, for there are no rules");
  if (const auto value = number_within(command, 0, 2))
    device.set("Rule1", concat(*value == 2 ? 1 - device.number("Rule1") : *value));
  JsonObject members;
  members.add_text("Script", on_or_off(device.number("Rule1"))).add_text("StopOnError", "OFF");
  return members.add_number("Free", device.host.limit("source_size"));
}

JsonObject set_log_level(Device& device, const mote_command& command) {
  if (const auto level = number_within(command, 0, 4)) {
    constexpr std::array levels{MOTE_LOG_ERROR, MOTE_LOG_WARNING, MOTE_LOG_INFO, MOTE_LOG_DEBUG, MOTE_LOG_DEBUG};
    device.host.table()->log_level(device.host.table(), levels.at(*level));
    device.hides_finest_log = *level < 4;
  }
  return JsonObject().add_number("SerialLog", serial_log_level(device));
}

}  // namespace

int serial_log_level(const Device& device) {
  const auto level = static_cast<int>(device.host.table()->log_level(device.host.table(), 0));
  return level == MOTE_LOG_DEBUG && !device.hides_finest_log ? 4 : level - 1;
}

void add_value_commands(CommandTable& table) {
  for (const char* name : {"DeviceName", "OtaUrl", "Topic", "GroupTopic", "FullTopic", "Hostname"})
    add_text(table, name);
  add_text(table, "FriendlyName", most_numbered);
  add_number(table, "PowerOnState", 0, 3);
  add_number(table, "SwitchMode", 0, 4, most_numbered);
  add_number(table, "BlinkTime", 2, 3600);
  add_number(table, "BlinkCount", 0, 32'000);
  add_number(table, "CounterDebounce", 0, 32'000);
  add_number(table, "WebLog", 0, 4);
  add_cells(table, "Var", false);
  add_cells(table, "Mem", true);
  add_broker_fact(table, "MqttHost", "host");
  add_broker_fact(table, "MqttPort", "port");
  add_broker_fact(table, "MqttClient", "client");
  add_broker_fact(table, "MqttUser", "user");
  add_broker_fact(table, "MqttPassword", "password");
  table.add("SetOption", set_option, 0, last_option);
  table.add("TelePeriod", set_period);
  table.add("Rule", switch_rule);
  table.add("Script", switch_rule);
  table.add("SerialLog", set_log_level);
}

}  // namespace mote::device
