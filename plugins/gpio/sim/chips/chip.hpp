// The simulated devices that come with the pack. mote/services/chips.h describes what each function does.
#pragma once

#include <span>

#include "hardware.hpp"
#include "mote/services/chips.h"

namespace mote::gpio {

class Chip {
 public:
  virtual ~Chip() = default;

  virtual bool begin(bool reads) = 0;
  virtual void end() {}
  virtual bool write(std::uint8_t /*byte*/) { return false; }
  virtual std::uint8_t read() { return 0xFF; }
  virtual std::uint8_t exchange(std::uint8_t /*byte*/) { return 0; }
  /// Whether it takes part in a 1-Wire alarm search.
  virtual bool has_alarm() { return false; }
};

struct Quantity {
  std::string name;
  double initial = 0;
  double minimum = 0;
  double maximum = 0;
};

struct ChipType {
  /// `values` has one for each quantity, and outlives the chip.
  using Maker = std::function<std::unique_ptr<Chip>(std::uint32_t bus, std::span<double> values)>;

  std::uint32_t buses = 0;
  std::optional<int> address{};
  std::uint8_t family = 0;
  std::vector<Quantity> quantities{};
  Maker make;
};

ChipType bme280(Host host);
ChipType sht3x(Host host);
ChipType tmp102();
ChipType max31855();
ChipType ds18b20(Host host);
/// MOSI wired to MISO.
ChipType loopback();
/// As the settings below `key` describe it. Its first quantities are its registers, named "0x00" to "0xFF".
ChipType register_chip(Host host, const std::string& key);

}  // namespace mote::gpio
