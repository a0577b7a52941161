// The devices that the manifest puts on the simulated board.
#pragma once

#include <list>

#include "sim/chips/chip.hpp"

namespace mote::gpio {

class Part {
 public:
  /// From the settings below `devices.NAME`. `number` is its place among them, from 1. Throws BadSetting.
  Part(Host host, std::string part_name, int number);

  /// Null while it is disconnected, or its pack is not loaded.
  [[nodiscard]] Chip* chip() const { return values_.back() != 0 ? chip_.get() : nullptr; }
  /// Follows another pack's type as that comes and goes.
  void services_changed();

  /// The last is `connected`, which every device has.
  [[nodiscard]] const std::vector<Quantity>& quantities() const { return type_.quantities; }
  /// Throws a Failure.
  [[nodiscard]] std::size_t find(std::string_view quantity) const;
  /// Throws a Failure if the text is no value for that quantity.
  [[nodiscard]] double parse(std::size_t quantity, std::string_view text) const;
  [[nodiscard]] double value(std::size_t quantity) const { return values_[quantity]; }
  void set(std::size_t quantity, double value) { values_[quantity] = value; }

  std::string name;
  std::uint32_t bus = 0;  // one of MOTE_BUS_
  int i2c_bus = 0;
  int address = 0;
  std::optional<int> pin;  // its chip select, or its 1-Wire pin
  std::string rom;

 private:
  [[nodiscard]] std::string key(std::string_view rest = {}) const;
  ChipType find_type();
  void place(int number);
  void make_chip();

  Host host_;
  std::string type_name_;
  const mote_chip_type* foreign_ = nullptr;
  bool is_foreign_ = false;
  ChipType type_;
  std::vector<double> values_;
  std::unique_ptr<Chip> chip_;
};

/// Throws BadSetting, also if two of them are in one place.
std::list<Part> make_parts(Host host);

}  // namespace mote::gpio
