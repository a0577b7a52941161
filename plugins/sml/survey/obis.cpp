#include "survey/obis.hpp"

#include <algorithm>

#include "descriptor/scanner.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::sml {
namespace {

constexpr auto quantities = std::to_array<Quantity>({
    {"16.7.0", "Power", "W", "Power", 0},
    {"1.8.0", "Energy bought", "kWh", "ImportActive", 4},
    {"2.8.0", "Energy sold", "kWh", "ExportActive", 4},
    {"1.8.1", "Energy bought at tariff 1", "kWh", "Energy#Import1", 4},
    {"1.8.2", "Energy bought at tariff 2", "kWh", "Energy#Import2", 4},
    {"2.8.1", "Energy sold at tariff 1", "kWh", "Energy#Export1", 4},
    {"2.8.2", "Energy sold at tariff 2", "kWh", "Energy#Export2", 4},
    {"1.7.0", "Power bought", "W", "ActivePower#Import", 0},
    {"1.7.1", "Power bought at tariff 1", "W", "ActivePower#Import1", 0},
    {"2.7.0", "Power sold", "W", "ActivePower#Export", 0},
    {"15.7.0", "Power without its sign", "W", "ActivePower#Absolute", 0},
    {"36.7.0", "Power on L1", "W", "ActivePower#L1", 0},
    {"56.7.0", "Power on L2", "W", "ActivePower#L2", 0},
    {"76.7.0", "Power on L3", "W", "ActivePower#L3", 0},
    {"21.7.0", "Power bought on L1", "W", "ActivePower#ImportL1", 0},
    {"41.7.0", "Power bought on L2", "W", "ActivePower#ImportL2", 0},
    {"61.7.0", "Power bought on L3", "W", "ActivePower#ImportL3", 0},
    {"22.7.0", "Power sold on L1", "W", "ActivePower#ExportL1", 0},
    {"42.7.0", "Power sold on L2", "W", "ActivePower#ExportL2", 0},
    {"62.7.0", "Power sold on L3", "W", "ActivePower#ExportL3", 0},
    {"32.7.0", "Voltage on L1", "V", "Voltage#L1", 1},
    {"52.7.0", "Voltage on L2", "V", "Voltage#L2", 1},
    {"72.7.0", "Voltage on L3", "V", "Voltage#L3", 1},
    {"31.7.0", "Current on L1", "A", "Current#L1", 2},
    {"51.7.0", "Current on L2", "A", "Current#L2", 2},
    {"71.7.0", "Current on L3", "A", "Current#L3", 2},
    {"14.7.0", "Frequency", "Hz", "Frequency", 2},
    {"81.7.1", "Angle from U1 to U2", "deg", "Angle#U2", 0},
    {"81.7.2", "Angle from U1 to U3", "deg", "Angle#U3", 0},
    {"81.7.4", "Angle from U1 to I1", "deg", "Angle#I1", 0},
    {"81.7.15", "Angle from U2 to I2", "deg", "Angle#I2", 0},
    {"81.7.26", "Angle from U3 to I3", "deg", "Angle#I3", 0},
    {"24.2.1", "Gas or water", "m3", "Volume", 3},
    {"24.2.3", "Gas without correction", "m3", "RawVolume", 3},
    {"96.1.0", "Serial number", "", "Serial", 0},
    {"96.1.1", "Equipment number", "", "Equipment", 0},
    {"96.1.255", "Factory number", "", "Factory", 0},
    {"0.0.0", "Owner's number", "", "Number", 0},
    {"0.0.9", "Server id", "", "Server", 0},
    {"96.50.1", "Maker", "", "Maker", 0},
    {"199.130.3", "Maker", "", "Maker", 0},
    {"199.130.5", "Public key", "", "", 0},
    {"0.2.0", "Firmware", "", "", 0},
    {"1.0.0", "Time", "", "", 0},
    {"96.5.0", "Status", "", "", 0},
    {"96.14.0", "Tariff", "", "", 0},
});

struct Unit {
  unsigned number;
  std::string_view name;
};

constexpr auto units = std::to_array<Unit>({{7, "s"},
                                            {8, "deg"},
                                            {9, "°C"},
                                            {13, "m3"},
                                            {27, "W"},
                                            {28, "VA"},
                                            {29, "var"},
                                            {30, "Wh"},
                                            {31, "VAh"},
                                            {32, "varh"},
                                            {33, "A"},
                                            {35, "V"},
                                            {44, "Hz"}});

}  // namespace

std::optional<Obis> Obis::parse(std::string_view text) {
  Obis code;
  Scanner rest{text};
  const auto take = [&](std::size_t group) {
    const bool is_letter = rest.peek() == 'C' || rest.peek() == 'F';
    const auto number =
        is_letter ? std::optional<std::uint8_t>(rest.letter() == 'C' ? 96 : 97) : rest.integer<std::uint8_t>();
    code.groups.at(group) = number.value_or(0);
    return number.has_value();
  };
  if (text.find(':') != std::string_view::npos && !(take(0) && rest.take("-") && take(1) && rest.take(":")))
    return std::nullopt;
  const bool is_good =
      take(2) && rest.take(".") && take(3) && (!rest.take(".") || take(4)) && (!rest.take("*") || take(5));
  return is_good && rest.rest.empty() ? std::optional(code) : std::nullopt;
}

Obis Obis::of(std::uint64_t bits) {
  Obis code;
  for (std::size_t index = code.groups.size(); index-- > 0; bits >>= 8) code.groups.at(index) = bits & UINT8_MAX;
  return code;
}

std::uint64_t Obis::bits() const {
  std::uint64_t all = 0;
  for (const std::uint8_t group : groups) all = all << 8 | group;
  return all;
}

std::string Obis::middle() const { return concat(groups[2], ".", groups[3], ".", groups[4]); }
std::string Obis::text() const { return concat(groups[0], "-", groups[1], ":", middle(), "*", groups[5]); }

const Quantity* Obis::quantity() const {
  const auto* found = std::ranges::find(quantities, middle(), &Quantity::code);
  // With another F, a total is that of an earlier day or month.
  const bool is_history = groups[3] == 8 && groups[5] != UINT8_MAX && groups[5] != 0;
  return found != quantities.end() && !is_history ? found : nullptr;
}

std::string_view unit_name(unsigned number) {
  const auto* unit = std::ranges::find(units, number, &Unit::number);
  return unit != units.end() ? unit->name : "";
}

unsigned unit_number(std::string_view name) {
  const auto* unit = std::ranges::find(units, name, &Unit::name);
  return unit != units.end() ? unit->number : 0;
}

BaseUnit::BaseUnit(std::string_view unit) : name(unit) {
  if (unit.size() < 2 || std::string_view("kKM").find(unit[0]) == std::string_view::npos) return;
  name.remove_prefix(1);
  factor = unit[0] == 'M' ? 1e6 : 1e3;
}

}  // namespace mote::sml
