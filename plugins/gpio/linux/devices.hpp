// The kernel's interfaces, one source file each. Each function throws a Failure.
#pragma once

#include "hardware.hpp"

namespace mote::gpio {

/// "DEVICE:NUMBER", as settings name a line or a channel.
struct Channel {
  static Channel parse(const std::string& text, std::string_view example);

  std::string device;
  int number = 0;
};

/// A line of a GPIO chip: by the chip and its number there, or by its own name.
struct LineAddress {
  Channel channel{};
  std::string name{};
};

bool is_line_free(const LineAddress& address);
std::shared_ptr<Line> open_chip_line(Host host, int pin, const LineAddress& address);
std::shared_ptr<Line> open_pwm_line(int pin, const Channel& channel, std::int64_t hertz);
std::unique_ptr<CanNode> open_can_socket(Host host, const std::string& interface, bool hears_itself);
std::unique_ptr<Pacer> start_pacing_thread(Duration first, Pacer::Action action);

// These open nothing until they are used.
std::unique_ptr<AnalogInput> make_iio_input(Channel channel, double full_scale_millivolts);
std::unique_ptr<I2cBus> make_i2c_adapter(std::string path);
std::unique_ptr<SpiBus> make_spidev(std::string path);
/// `order` is "grb" or the like.
std::unique_ptr<Strip> make_spi_strip(std::string path, std::string order);
std::unique_ptr<OneWireBus> make_w1_master(std::uint32_t number);

}  // namespace mote::gpio
