// The commands for outputs and counters.
#include "commands/commands.hpp"
#include "settings.hpp"

namespace mote::device {
namespace {

constexpr int dimmer_step = 10;
/// The index that makes Fade or Speed count for one change only.
constexpr int once = 2;

void switch_power(Device& device, const mote_command& command) {
  Outputs& outputs = device.outputs;
  if (command.index > outputs.count()) throw Unusable();
  const int first = std::max(command.index - 1, 0);
  const int end = command.index == 0 ? outputs.count() : command.index;
  const auto number = number_within(command, 0, static_cast<int>(Switching::stop_blinking));
  const auto action = static_cast<Switching>(number.value_or(0));
  JsonObject members;
  for (int index = first; index < end; ++index) {
    if (number) outputs.apply(index, action);
    if (action < Switching::blink) {
      members.add_members(outputs.describe(index).members());
    } else {
      members.add_text(outputs.key(index), action == Switching::blink ? "Blink ON" : "Blink OFF");
    }
  }
  reply(device.host, command.id, members.text());
  for (int index = first; index < end; ++index) outputs.confirm(index);
}

void dim(Device& device, const mote_command& command) {
  Outputs& outputs = device.outputs;
  const auto light = outputs.light();
  if (!light) fail("there is no light; give device.dimmer a pin, or 'virtual'");
  if (command.index > 1) throw Unusable();
  const std::string_view payload = command.payload;
  const auto now = static_cast<int>(device.store.number("Dimmer"));
  auto level = number_within(command, 0, 100);
  if (payload == "+" || payload == "-") level = std::clamp(now + (payload == "+" ? dimmer_step : -dimmer_step), 1, 100);
  if (level) outputs.dim(*level);
  reply(device.host, command.id, outputs.describe(*light, true).text());
  outputs.confirm(*light);
}

JsonObject set_fade(Device& device, const mote_command& command) {
  const auto value = number_within(command, 0, 1);
  if (value && command.index == once) device.outputs.next_fade = *value != 0;
  if (value && command.index != once) device.store.set("Fade", concat(*value));
  return JsonObject().add_text("Fade", on_or_off(value.value_or(device.store.number("Fade"))));
}

JsonObject set_speed(Device& device, const mote_command& command) {
  const auto value = number_within(command, 1, 40);
  if (value && command.index == once) device.outputs.next_speed = value;
  if (value && command.index != once) device.store.set("Speed", concat(*value));
  return JsonObject().add_number("Speed", value.value_or(device.store.number("Speed")));
}

JsonObject set_counter(Device& device, const mote_command& command) {
  if (!device.inputs.has_counter(command.index)) throw Unusable();
  const std::string key = concat("Counter", command.index);
  const bool is_relative = *command.payload == '+' || *command.payload == '-';
  const auto base = static_cast<std::uint32_t>(is_relative ? device.store.number(key) : 0);
  if (command.has_number) device.store.set(key, concat(base + static_cast<std::uint32_t>(command.number)));
  return JsonObject().add_number(key, device.store.number(key));
}

}  // namespace

void add_power_commands(CommandTable& table) {
  table.add_late("Power", switch_power);
  table.add_late("Dimmer", dim);
  table.add("Fade", set_fade, 1, once);
  table.add("Speed", set_speed, 1, once);
  table.add("Counter", set_counter, 1, most_numbered);
}

}  // namespace mote::device
