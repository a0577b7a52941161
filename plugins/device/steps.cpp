#include "steps.hpp"

namespace mote::device {

using scenario::text_of;

Steps::Steps(Device& device) : device_(device), words_(device.host) {
  device.sensors.add("the scenario", [this](bool /*names_only*/) {
    JsonObject sensors;
    for (const auto& [sensor, readings] : readings_) {
      JsonObject values;
      for (const auto& [name, value] : readings) values.add(name, value);
      sensors.add(sensor, values.text());
    }
    return sensors.members();
  });
  words_.stimulus(
      "sensor", [this](const mote_node& value, const std::string& /*folder*/) { return set_sensors(value); },
      MOTE_STEP_LASTS);
  const auto set_network = [&device](const mote_node& value, const std::string& /*folder*/) {
    return std::make_unique<scenario::Action>(
        [&device, is_up = scenario::is_up(value)] { device.network.simulate(is_up); });
  };
  words_.stimulus("network", set_network, MOTE_STEP_LASTS);
}

std::unique_ptr<scenario::Step> Steps::set_sensors(const mote_node& value) {
  auto actions = std::make_unique<scenario::Actions>();
  for (const mote_node& sensor : scenario::entries_of(value, "{BME280: {Temperature: 21.5}}")) {
    const std::string name = sensor.key;
    if (sensor.kind == MOTE_NODE_NOTHING) {
      actions->list.emplace_back([this, name] { readings_.erase(name); });
      continue;
    }
    for (const mote_node& entry : scenario::entries_of(sensor, "{Temperature: 21.5}")) {
      const auto number = scenario::parse_number(text_of(entry));
      const std::string json = number ? scenario::number_text(*number) : json_text(text_of(entry));
      actions->list.emplace_back([this, name, key = std::string(entry.key), json] { readings_[name][key] = json; });
    }
  }
  actions->list.emplace_back([this] { device_.telemetry.explore(); });
  return actions;
}

}  // namespace mote::device
