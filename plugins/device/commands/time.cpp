// The commands for the time zone and the place.
#include "commands/commands.hpp"

namespace mote::device {
namespace {

/// In minutes, from hours or HOURS:MINUTES.
std::optional<long> parse_offset(const char* text) {
  char* end = nullptr;
  const long hours = std::strtol(text, &end, 10);
  if (end == text || hours < -13 || hours > 13) return std::nullopt;
  const long minutes = *end == ':' ? std::strtol(end + 1, &end, 10) : 0;
  if (*end != '\0' || minutes < 0 || minutes > 59) return std::nullopt;
  return hours * 60 + (*text == '-' ? -minutes : minutes);
}

JsonObject set_zone(Device& device, const mote_command& command) {
  // With its sign, an offset of 99 minutes differs from the mark for the rules.
  if (const auto minutes = parse_offset(command.payload))
    device.store.set("Timezone", concat(*minutes < 0 ? "" : "+", *minutes));
  if (command.payload == follows_rules) device.store.set("Timezone", command.payload);
  if (command.payload == std::string_view("\"")) device.store.reset("Timezone");
  device.zone.reload();
  return JsonObject().add("Timezone", device.zone.describe(unix_seconds(device.host)));
}

JsonObject set_rule(const char* name, Device& device, const mote_command& command) {
  if (command.payload == std::string_view("0")) device.store.reset(name);
  ZoneRule rule;
  rule.read(device.store.text(name));
  if (std::strchr(command.payload, ',') != nullptr && rule.read(command.payload)) device.store.set(name, rule.text());
  device.zone.reload();
  JsonObject fields;
  for (std::size_t index = 0; index < rule.fields.size(); ++index)
    fields.add_number(ZoneRule::names.at(index), rule.fields.at(index));
  return JsonObject().add(name, fields.text());
}

JsonObject set_place(const Coordinate& coordinate, Device& device, const mote_command& command) {
  char* end = nullptr;
  const double degrees = std::strtod(command.payload, &end);
  if (end != command.payload && *end == '\0') coordinate.set(device, degrees);
  return JsonObject().add(coordinate.name, std::to_string(device.store.degrees(coordinate.name)));
}

}  // namespace

void add_time_commands(CommandTable& table) {
  table.add("Timezone", set_zone);
  for (const char* name : {"TimeStd", "TimeDst"}) table.add(name, std::bind_front(set_rule, name));
  for (const Coordinate& coordinate : {latitude, longitude})
    table.add(coordinate.name, std::bind_front(set_place, coordinate));
}

}  // namespace mote::device
