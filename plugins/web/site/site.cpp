#include "site/site.hpp"

#include "mote/cpp/json_path.hpp"
#include "mote/services/pins.h"
#include "mote/services/sensors.h"

namespace mote::web {

void Site::ask(const Pending& exchange, const std::string& line, std::function<void(const std::string& json)> done) {
  commands.execute(
      line, [exchange, done = std::move(done)](const std::string& json) { exchange->attempt([&] { done(json); }); });
}

void Site::order(const Pending& exchange, const std::string& line, std::function<void(const std::string& json)> done) {
  ask(exchange, '_' + line, [this, done = std::move(done)](const std::string& json) {
    if (find_in_json(json, "Command"))
      throw Refusal(400, files.shortened(find_in_json(json, "Reason").value_or("the command is refused")));
    done(json);
  });
}

mote_slot_status Site::status_of(mote_slot* slot) const {
  mote_slot_status status{.size = sizeof status};
  slots().status(slot, &status);
  return status;
}

std::string Site::sensor_rows() const {
  const auto* sensors = host.find_service<mote_sensors>(MOTE_SENSORS_SERVICE, MOTE_SENSORS_VERSION);
  return sensors->rows(sensors->self);
}

std::vector<int> Site::free_pins() const {
  std::vector<int> free;
  const auto* pins = host.load_service<mote_pins>(MOTE_PINS_SERVICE, MOTE_PINS_VERSION);
  for (int pin = -1; pins != nullptr && (pin = pins->next_free(pins->self, pin + 1)) >= 0;) free.push_back(pin);
  return free;
}

std::vector<std::string> elements_of(std::string_view json, const std::string& path) {
  const std::string array = find_in_json(json, path).value_or("");
  std::vector<std::string> elements;
  for_each_in_json(array, [&](std::string_view element) { elements.emplace_back(element); });
  return elements;
}

std::string json_array(const std::vector<std::string>& values) {
  std::string text;
  for (const std::string& value : values) (text += text.empty() ? "" : ",") += value;
  return concat("[", text, "]");
}

Response success(const JsonObject& members) {
  return {200, json_type, JsonObject().add("ok", "true").add_members(members.members()).text()};
}

}  // namespace mote::web
