#include "model/documents.hpp"

#include <array>
#include <charconv>

namespace mote::homekit {
namespace {

std::string number_json(float number) {
  std::array<char, 64> digits{};
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), number, std::chars_format::fixed).ptr};
}

std::string permissions_json(const Trait& trait) {
  const std::string each =
      concat(trait.is(Trait::readable) ? ",\"pr\"" : "", trait.is(Trait::writable) ? ",\"pw\"" : "",
             trait.is(Trait::notifies) ? ",\"ev\"" : "");
  return concat("[", each.substr(1), "]");
}

JsonObject object_of(const Service& service, Values values) {
  std::vector<JsonObject> characteristics;
  for (const Characteristic& each : service.characteristics) {
    JsonObject& object = characteristics.emplace_back().add("iid", concat(each.instance));
    add_details(object, *each.trait, {true, true, true});
    if (each.trait->is(Trait::readable) && (values == Values::all || !each.variable))
      object.add("value", value_json(each));
  }
  JsonObject object;
  object.add("iid", concat(service.instance)).add_text("type", service.type);
  return std::move(object.add("characteristics", json_list(characteristics)));
}

}  // namespace

std::string json_list(const std::vector<JsonObject>& objects) {
  std::string list = "[";
  for (const JsonObject& each : objects) ((list += list.size() > 1 ? ",{" : "{") += each.members()) += '}';
  return list += ']';
}

std::string accessories_json(const Bridge& bridge, Values values) {
  std::vector<JsonObject> accessories;
  for (const auto& [id, accessory] : bridge.accessories()) {
    std::vector<JsonObject> services;
    for (const Service& service : accessory.services) services.push_back(object_of(service, values));
    if (id != Bridge::own_id) services.back().add("primary", "true");
    accessories.emplace_back().add("aid", concat(id)).add("services", json_list(services));
  }
  return JsonObject().add("accessories", json_list(accessories)).text();
}

std::string value_json(const Characteristic& characteristic) {
  if (characteristic.trait->format == Trait::Format::text) return json_text(characteristic.text);
  if (characteristic.trait->format == Trait::Format::boolean) return characteristic.value != 0 ? "true" : "false";
  return number_json(characteristic.value);
}

void add_details(JsonObject& object, const Trait& trait, Details details) {
  constexpr std::array formats{"bool", "uint8", "int", "float", "string"};
  if (details.type) object.add_text("type", trait.type);
  if (details.permissions) object.add("perms", permissions_json(trait));
  if (!details.metadata) return;
  object.add_text("format", formats.at(static_cast<std::size_t>(trait.format)));
  if (trait.format == Trait::Format::boolean || trait.format == Trait::Format::text) return;
  if (!trait.unit.empty()) object.add_text("unit", trait.unit);
  object.add("minValue", number_json(trait.least)).add("maxValue", number_json(trait.most));
  if (trait.steps_per_unit != 0) object.add("minStep", number_json(1.0F / trait.steps_per_unit));
}

JsonObject entry_for(Address address) {
  return JsonObject().add("aid", concat(address.accessory)).add("iid", concat(address.instance));
}

std::string characteristics_json(const std::vector<JsonObject>& entries) {
  return JsonObject().add("characteristics", json_list(entries)).text();
}

}  // namespace mote::homekit
