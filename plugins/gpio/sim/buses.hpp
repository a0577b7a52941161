// The simulated buses, which lead to the board's parts. They take no time.
#pragma once

#include "sim/nets.hpp"
#include "sim/parts.hpp"

namespace mote::gpio {

class SimulatedI2c final : public I2cBus {
 public:
  SimulatedI2c(std::list<Part>& parts, int number) : parts_(parts), number_(number) {}

  Reply transfer(const I2cRequest& request) override;
  bool is_taken(int /*address*/) override { return false; }

 private:
  std::list<Part>& parts_;
  int number_;
};

/// A part listens while its select pin is low, whichever bus the program uses.
class SimulatedSpi final : public SpiBus {
 public:
  /// With `lines` the bits pass over those, and so show in a trace.
  SimulatedSpi(std::list<Part>& parts, Nets& nets, std::optional<SpiLines> lines = std::nullopt)
      : parts_(parts), nets_(nets), lines_(std::move(lines)) {}

  std::string transfer(const std::string& bytes, int hertz) override;

 private:
  std::optional<std::uint8_t> exchange(std::uint8_t byte);
  std::uint8_t shift(std::uint8_t byte, std::optional<std::uint8_t> answer);

  std::list<Part>& parts_;
  Nets& nets_;
  std::optional<SpiLines> lines_;
};

class SimulatedOneWire final : public OneWireBus {
 public:
  SimulatedOneWire(std::list<Part>& parts, const Nets& nets, int pin) : parts_(parts), nets_(nets), pin_(pin) {}

  std::vector<std::string> search(bool alarms_only) override;
  Reply transfer(bool resets, const std::string& bytes, std::size_t reply_count) override;

 private:
  bool reset();
  void write(std::uint8_t byte);
  std::uint8_t read();
  void select(const std::function<bool(const Part&)>& is_meant);

  std::list<Part>& parts_;
  const Nets& nets_;
  int pin_;
  std::vector<Part*> present_;  // at the last reset
  std::vector<Part*> selected_;
  std::optional<std::string> rom_command_;  // while it is under way
  std::size_t rom_bytes_read_ = 0;
};

}  // namespace mote::gpio
