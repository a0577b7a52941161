// The simulated board as a back end. Every pin, port and bus of it opens without being mapped.
#pragma once

#include <map>

#include "sim/buses.hpp"
#include "sim/can.hpp"

namespace mote::gpio {

class Simulation final : public Backend {
 public:
  Simulation(Host host, const Observers& observers);
  /// The manifest's, once, which may load other packs. Throws BadSetting.
  void add_parts();

  bool is_usable(int /*pin*/) override { return true; }
  std::shared_ptr<Line> open_line(int pin) override { return nets.open_line(pin); }
  AnalogInput& analog_input(int pin) override { return inputs_.try_emplace(pin, nets, pin).first->second; }
  I2cBus& i2c(int bus) override { return i2c_.try_emplace(bus, parts, bus).first->second; }
  SpiBus& spi(int /*bus*/) override { return spi_; }
  SpiBus* spi_selected_by(int /*pin*/) override { return nullptr; }
  std::shared_ptr<SpiBus> bit_banged_spi(SpiLines lines) override;
  OneWireBus& one_wire(int pin) override { return one_wire_.try_emplace(pin, parts, nets, pin).first->second; }
  Strip& strip(int /*pin*/) override { return strip_; }
  std::unique_ptr<CanNode> open_can(bool hears_itself) override { return can.open(host_, hears_itself); }
  std::unique_ptr<Pacer> pace(Duration first, Pacer::Action action) override;

  [[nodiscard]] bool was_read_as_analog(int pin) const { return inputs_.contains(pin); }
  /// Throws a Failure.
  Part& part(std::string_view name);

  Nets nets;
  std::list<Part> parts;
  SimulatedCan can;

 private:
  struct Input final : AnalogInput {
    Input(const Nets& board, int number) : nets(board), pin(number) {}
    int read() override { return nets.analog(pin); }

    const Nets& nets;
    int pin;
  };

  /// The colours that the board remembers are all there is to see.
  struct UnwiredStrip final : Strip {
    void show(const std::vector<Colour>& /*pixels*/, bool /*has_white*/) override {}
  };

  Host host_;
  std::map<int, Input> inputs_;
  std::map<int, SimulatedI2c> i2c_;
  SimulatedSpi spi_{parts, nets};
  std::map<int, SimulatedOneWire> one_wire_;
  UnwiredStrip strip_;
};

}  // namespace mote::gpio
