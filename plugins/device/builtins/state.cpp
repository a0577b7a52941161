// The device's outputs, inputs, connection and memory.
#include "builtins/builtins.hpp"
#include "program.hpp"

namespace mote::device {
namespace {

/// In virtual time, a loop that waits for one of these counts as waiting.
void note_polling(Call call) { call.poll_clock(std::chrono::milliseconds(1)); }

std::int32_t power(Call call, const Device& device) { return note_polling(call), device.outputs.mask(); }
std::int32_t output_count(const Device& device) { return device.outputs.count(); }

std::int32_t power_of(Call call, const Device& device, std::int32_t index) {
  return index >= 0 && index < device.outputs.count() ? power(call, device) >> index & 1 : 0;
}

void set_power(Device& device, std::int32_t value) {
  Outputs& outputs = device.outputs;
  if (outputs.count() == 1 && value > 1 && value <= static_cast<int>(Switching::stop_blinking)) {
    outputs.apply(0, static_cast<Switching>(value));
    return outputs.announce(0);
  }
  // Programs assign it at every tick, so only changes are told.
  for (int index = 0; index < outputs.count(); ++index) {
    const bool was_on = outputs.is_on(index);
    outputs.apply(index, (value >> index & 1) != 0 ? Switching::on : Switching::off);
    if (outputs.is_on(index) != was_on) outputs.announce(index);
  }
}

std::int32_t dimmer(const Device& device) { return static_cast<std::int32_t>(device.store.number("Dimmer")); }

void set_dimmer(Call call, Device& device, std::int32_t value) {
  const auto light = device.outputs.light();
  if (!light) return call.warn("there is no light; give device.dimmer a pin, or 'virtual'");
  const std::string before = device.outputs.describe(*light, true).members();
  device.outputs.dim(std::clamp(value, 0, 100));
  if (device.outputs.describe(*light, true).members() != before) device.outputs.announce(*light, true);
}

std::int32_t switch_of(Call call, const Device& device, std::int32_t index) {
  note_polling(call);
  const auto level = index < INT32_MAX ? device.inputs.switch_level(index + 1) : std::nullopt;
  return level ? static_cast<std::int32_t>(*level) : -1;
}

std::int32_t counter_of(Call call, const Device& device, std::int32_t index) {
  note_polling(call);
  if (index == INT32_MAX || !device.inputs.has_counter(index + 1)) return 0;
  return static_cast<std::int32_t>(device.store.number(concat("Counter", index + 1)));
}

bool has_network(Call call, Device& device) { return note_polling(call), device.network.link().is_up; }
bool has_cable(Call call, Device& device) { return note_polling(call), device.network.link().has_cable; }
bool has_broker(Call call, Device& device) { return note_polling(call), device.number("MqttConnected") != 0; }

std::int32_t period(const Device& device) { return static_cast<std::int32_t>(device.store.number("TelePeriod")); }

void set_period(Device& device, std::int32_t seconds) {
  if (device.store.set("TelePeriod", concat(std::clamp(seconds, 10, 3600)))) device.telemetry.schedule();
}

std::int32_t meter_options(Device& device) { return static_cast<std::int32_t>(device.number("Smlj")); }
void set_meter_options(Device& device, std::int32_t options) { device.passing["Smlj"] = concat(options); }
bool rule(const Device& device) { return device.store.number("Rule1") != 0; }
void set_rule(Device& device, std::int32_t value) { device.set("Rule1", value != 0 ? "1" : "0"); }

float first_reading(Device& device, const std::string& key) {
  const std::string members = device.sensors.members();
  const std::size_t at = members.find(key);
  return at != std::string::npos ? std::strtof(&members[at + key.size()], nullptr) : 0;
}

float temperature(Device& device) { return first_reading(device, R"("Temperature":)"); }
float humidity(Device& device) { return first_reading(device, R"("Humidity":)"); }
float pressure(Device& device) { return first_reading(device, R"("Pressure":)"); }

std::int32_t free_memory(Call call) {
  return static_cast<std::int32_t>(call.host().limit("memory") - status_of(call.host(), call.slot().handle()).memory);
}

std::int32_t nothing() { return 0; }

std::int32_t info(Device& device, std::int32_t which, TextBuffer target) {
  constexpr std::array facts{"Topic", "Mac", "IPAddress", "FriendlyName1", "DeviceName", "GroupTopic", "RestartReason"};
  if (which < 0 || which >= std::ssize(facts)) return target.assign("");
  return target.assign(which == 1 ? device.mac_text() : device.fact(facts.at(which)));
}

constexpr auto builtins = std::array{
    variable<power, set_power>("tasm_power",
                               "A bit for each output that is on. With only one, 2 to 4 do what they do for Power."),
    variable<output_count>("tasm_npwr", "The number of outputs."),
    function<power_of>("tasmPower", "index", "1 if that output, counted from 0, is on."),
    variable<dimmer, set_dimmer>("tasm_dimmer", "The light's level, 0 to 100. Assigning to it is the command Dimmer."),
    function<switch_of>("tasmSwitch", "index", "The steady level of that switch, counted from 0; or -1."),
    function<counter_of>("tasmCounter", "index", "The value of that counter, counted from 0."),
    variable<temperature>("tasm_temp", "The first Temperature in SENSOR that no program has added; or 0."),
    variable<humidity>("tasm_hum", "Likewise the first Humidity."),
    variable<pressure>("device.pressure", "Likewise the first Pressure."),
    variable<period, set_period>("tasm_teleperiod", "The seconds between telemetry messages, 10 to 3600."),
    variable<has_network>("tasm_wifi", "1 while any interface but loopback has an address."),
    variable<has_network>("tasm_net", "Another name for tasm_wifi."),
    variable<has_cable>("tasm_eth", "1 while one that is not wireless has."),
    variable<has_broker>("tasm_mqttcon", "1 while the MQTT broker is connected."),
    callback("OnInit", "", "Runs once, when the program has started and there is a network."),
    callback("OnWifiConnect", "", "Runs then, and each time that the network comes back."),
    callback("OnWifiDisconnect", "", "Runs when the network goes."),
    function<info>("tasmInfo", "sel, buf",
                   "Copy the topic (0), MAC (1), address (2), first output's name (3), name (4), group topic (5) or "
                   "reason for the start (6). Gives its length."),
    variable<meter_options, set_meter_options>("tasm_smlj",
                                               "The options for meters' telemetry; at first 1, which is on."),
    variable<rule, set_rule>("tasm_rule", "The stored switch of the commands Rule1 and Script; at first 1."),
    variable<free_memory>("tasm_heap", "The bytes of limits.memory that the program does not use."),
    variable<free_memory>("tasm_maxblock", "The same."),
    variable<nothing>("tasm_frag", "0, for that memory is in one piece."),
    variable<nothing>("tasm_pheap", "0, for there is no PSRAM."),
};

}  // namespace

BuiltinTable state_builtins() { return builtins; }

}  // namespace mote::device
