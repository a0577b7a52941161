#include "sim/parts.hpp"

#include <algorithm>
#include <bit>

#include "board/one_wire.hpp"
#include "mote/cpp/scenario.hpp"
#include "notation.hpp"
#include "settings.hpp"

namespace mote::gpio {
namespace {

using scenario::number_text;

class ForeignChip final : public Chip {
 public:
  ForeignChip(const mote_chip_type& type, std::uint32_t bus, double* values)
      : type_(type), chip_(type.create(type.self, bus, values)) {}
  ForeignChip(const ForeignChip&) = delete;
  ForeignChip& operator=(const ForeignChip&) = delete;
  ~ForeignChip() override { type_.destroy(chip_); }

  bool begin(bool reads) override { return type_.begin(chip_, reads); }
  void end() override {
    if (type_.end != nullptr) type_.end(chip_);
  }
  bool write(std::uint8_t byte) override { return type_.write(chip_, byte); }
  std::uint8_t read() override { return type_.read(chip_); }
  std::uint8_t exchange(std::uint8_t byte) override { return type_.exchange(chip_, byte); }

 private:
  const mote_chip_type& type_;
  void* chip_;
};

ChipType describe(const mote_chip_type& foreign) {
  ChipType type{foreign.buses, foreign.address, foreign.family};
  for (const mote_quantity& quantity : std::span(foreign.quantities, foreign.quantity_count))
    type.quantities.push_back({quantity.name, quantity.initial, quantity.minimum, quantity.maximum});
  type.quantities.push_back({"connected", 1, 0, 1});
  type.make = [&foreign](std::uint32_t bus, std::span<double> values) {
    return std::make_unique<ForeignChip>(foreign, bus, values.data());
  };
  return type;
}

const char* bus_name(std::uint32_t bus) {
  if (bus == MOTE_BUS_I2C) return "I2C";
  return bus == MOTE_BUS_SPI ? "SPI" : "1-Wire";
}

bool is_in_same_place(const Part& one, const Part& other) {
  if (one.bus != other.bus) return false;
  if (one.bus == MOTE_BUS_I2C) return one.i2c_bus == other.i2c_bus && one.address == other.address;
  return one.pin == other.pin && one.rom == other.rom;
}

}  // namespace

Part::Part(Host host, std::string part_name, int number) : name(std::move(part_name)), host_(host), type_(find_type()) {
  place(number);
  for (const Quantity& quantity : quantities()) values_.push_back(quantity.initial);
  constexpr std::array reserved{"type", "bus", "address", "select", "pin", "id"};
  constexpr std::array of_registers{"width", "order", "values"};
  for (const std::string& child : host.setting_children(key())) {
    if (std::ranges::count(reserved, child) > 0) continue;
    if (type_name_ == "registers" && std::ranges::count(of_registers, child) > 0) continue;
    checked_setting(key(child), [&] { set(find(child), parse(find(child), host.setting(key(child)).value_or(""))); });
  }
  make_chip();
}

std::string Part::key(std::string_view rest) const { return concat("devices.", name, rest.empty() ? "" : ".", rest); }

ChipType Part::find_type() {
  if (!host_.setting(key("type"))) throw BadSetting(key(), "needs a 'type', such as bme280");
  type_name_ = *host_.setting(key("type"));
  const std::map<std::string_view, std::function<ChipType()>> own{
      {"bme280", [&] { return bme280(host_); }},
      {"ds18b20", [&] { return ds18b20(host_); }},
      {"loopback", loopback},
      {"max31855", max31855},
      {"registers", [&] { return register_chip(host_, key()); }},
      {"sht3x", [&] { return sht3x(host_); }},
      {"tmp102", tmp102},
  };
  if (own.contains(type_name_)) {
    ChipType type = own.at(type_name_)();
    type.quantities.push_back({"connected", 1, 0, 1});
    return type;
  }
  foreign_ = host_.load_service<mote_chip_type>((MOTE_CHIP_PREFIX + type_name_).c_str(), MOTE_CHIPS_VERSION);
  is_foreign_ = true;
  if (foreign_ != nullptr) return describe(*foreign_);
  std::string names;
  for (const auto& [known, make] : own) names += concat(known, ", ");
  throw BadSetting(key("type"), concat("must be ", names, "or a type that one of the manifest's packs offers; not '",
                                       type_name_, "'"));
}

void Part::place(int number) {
  const auto given = [&](const char* part) { return host_.setting(key(part)).has_value(); };
  const auto integer = [&](const char* part) { return static_cast<int>(host_.integer_setting(key(part))); };
  const std::uint32_t asked = (given("bus") || given("address") ? MOTE_BUS_I2C : 0) |
                              (given("select") ? MOTE_BUS_SPI : 0) |
                              (given("pin") || given("id") ? MOTE_BUS_ONE_WIRE : 0);
  if (std::popcount(asked) > 1) throw BadSetting(key(), "is on one bus: give it an 'address', a 'select' or a 'pin'");
  // Otherwise it is on the first that it can be on.
  bus = asked != 0 ? asked : type_.buses & -type_.buses;
  if ((bus & type_.buses) == 0)
    throw BadSetting(key(), concat("is a ", type_name_, ", which cannot be on ", bus_name(bus)));

  if (bus == MOTE_BUS_I2C) {
    if (!given("address") && !type_.address) throw BadSetting(key(), "needs an 'address', a 'select' or a 'pin'");
    i2c_bus = integer("bus");
    address = given("address") ? integer("address") : *type_.address;
  } else if (bus == MOTE_BUS_SPI) {
    if (given("select")) pin = integer("select");
    if (!pin && type_name_ != "loopback") throw BadSetting(key(), "needs a 'select' pin");
  } else {
    if (!given("pin")) throw BadSetting(key(), "needs the 'pin' of its 1-Wire bus");
    pin = integer("pin");
    const std::int64_t id = given("id") ? host_.integer_setting(key("id")) : number;
    rom = {static_cast<char>(type_.family)};
    for (int shift = 0; shift < 48; shift += 8) rom += static_cast<char>(id >> shift);
    rom += static_cast<char>(one_wire_crc(rom));
  }
}

void Part::make_chip() { chip_ = type_.make(bus, std::span(values_).first(values_.size() - 1)); }

void Part::services_changed() {
  if (!is_foreign_) return;
  const auto* offered = host_.find_service<mote_chip_type>((MOTE_CHIP_PREFIX + type_name_).c_str(), MOTE_CHIPS_VERSION);
  if (std::exchange(foreign_, offered) == offered) return;
  chip_.reset();
  if (offered == nullptr || (offered->buses & bus) == 0) return;
  const std::vector<Quantity> before = std::exchange(type_, describe(*offered)).quantities;
  const std::vector<double> values = std::exchange(values_, {});
  for (const Quantity& quantity : quantities()) {
    const auto kept = std::ranges::find(before, quantity.name, &Quantity::name);
    values_.push_back(kept != before.end() ? values[kept - before.begin()] : quantity.initial);
  }
  make_chip();
}

std::size_t Part::find(std::string_view quantity) const {
  const auto number = parse_integer(quantity);
  const std::string wanted = number ? "0x" + hex_number(*number, 2) : std::string(quantity);
  const auto found = std::ranges::find(quantities(), wanted, &Quantity::name);
  if (found != quantities().end()) return found - quantities().begin();
  std::string names = type_name_ == "registers" ? "the registers 0 to 255" : "";
  for (const Quantity& known : quantities()) {
    if (!parse_integer(known.name)) names += concat(names.empty() ? "" : ", ", known.name);
  }
  fail("the device '", name, "' has no '", quantity, "'; it has ", names);
}

double Part::parse(std::size_t quantity, std::string_view text) const {
  const Quantity& known = quantities()[quantity];
  const auto number =
      text == "true" || text == "false" ? std::optional<double>(text == "true") : scenario::parse_number(text);
  if (!number || *number < known.minimum || *number > known.maximum) {
    fail("the ", known.name, " of '", name, "' is a number from ", number_text(known.minimum), " to ",
         number_text(known.maximum), ", not '", text, "'");
  }
  return *number;
}

std::list<Part> make_parts(Host host) {
  std::list<Part> parts;
  for (const std::string& name : host.setting_children("devices")) {
    const Part& added = parts.emplace_back(host, name, static_cast<int>(parts.size()) + 1);
    for (const Part& part : parts) {
      if (&part != &added && is_in_same_place(part, added))
        throw BadSetting("devices." + name, concat("is in the same place on its bus as '", part.name, "'"));
    }
  }
  return parts;
}

}  // namespace mote::gpio
