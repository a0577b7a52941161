#include "model/descriptor.hpp"

#include <array>

#include "model/profiles.hpp"

namespace mote::homekit {
namespace {

/// Each without the blanks around it.
std::vector<std::string> split(View text, char mark) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= text.size();) {
    View part = text.substr(start, text.find(mark, start) - start);
    start += part.size() + 1;
    part.remove_prefix(std::min(part.find_first_not_of(" \t\r"), part.size()));
    parts.emplace_back(part.substr(0, part.find_last_not_of(" \t\r") + 1));
  }
  return parts;
}

std::int32_t type_of(View category, View option) {
  using namespace accessory_type;
  if (category == "5") return light;
  if (category == "7") return outlet;
  if (category == "8") return plain_switch;
  if (category != "10") fail("the category is 5 for a light, 7 an outlet, 8 a switch or 10 a sensor");
  constexpr std::array<std::pair<View, std::int32_t>, 5> sensors{
      {{"0", temperature}, {"1", humidity}, {"2", light_sensor}, {"3", battery}, {"5", contact}}};
  for (const auto& [number, type] : sensors) {
    if (number == option) return type;
  }
  fail("a sensor's option is 0 for temperature, 1 humidity, 2 light, 3 a battery or 5 a contact");
}

BridgeDescriptor::Line line_of(View text) {
  constexpr std::size_t first_variable = 3;
  const std::vector<std::string> fields = split(text, ',');
  if (fields.size() <= first_variable) fail("write name,category,option,variable");
  return {fields[0], type_of(fields[1], fields[2]), {fields.begin() + first_variable, fields.end()}};
}

}  // namespace

BridgeDescriptor BridgeDescriptor::parse(View text) {
  BridgeDescriptor descriptor;
  int number = 0;
  for (const std::string& line : split(text, '\n')) {
    ++number;
    if (line.starts_with('#')) break;
    if (line.empty() || line.starts_with(';')) continue;
    try {
      if (line.starts_with(">h")) {
        descriptor.code = split(line.substr(2), '\n').front();
      } else {
        descriptor.lines.push_back(line_of(line));
      }
    } catch (const Failure& failure) {
      fail("line ", number, " of the descriptor: ", failure.what());
    }
  }
  // The firmware takes that for a code of its own choice.
  if (descriptor.code == "*") descriptor.code.clear();
  return descriptor;
}

}  // namespace mote::homekit
