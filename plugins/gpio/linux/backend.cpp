// From the manifest's numbers to the kernel's devices.
#include "linux/backend.hpp"

#include "linux/devices.hpp"
#include "mote/cpp/worker.hpp"
#include "notation.hpp"
#include "settings.hpp"

namespace mote::gpio {
namespace {

/// A pin that a bus or a converter has. Requesting its line would take it away from that, on many boards until the
/// next boot. But programs do give such pins a mode, and raise a chip select before they use it.
class DedicatedLine final : public Line {
 public:
  DedicatedLine(int pin, std::string key) : pin_(pin), key_(std::move(key)) {}

  void configure(mote_pin_mode /*mode*/, bool /*level*/) override {}
  bool read() override { refuse(); }
  void write(bool level) override {
    if (!level || key_ != "spi_select") refuse();
  }
  void write_duty(double /*duty*/) override { refuse(); }
  void watch(EdgeAction /*action*/) override { refuse(); }
  void release(Safe /*state*/) override {}

 private:
  [[noreturn]] void refuse() const {
    fail("pin ", pin_, " belongs to gpio.", key_, ".", pin_, ", and is no plain pin; give gpio.pins.", pin_, " a line");
  }

  int pin_;
  std::string key_;
};

class BitBangedSpi final : public SpiBus {
 public:
  explicit BitBangedSpi(SpiLines lines) : lines_(std::move(lines)) {}

  std::string transfer(const std::string& bytes, int /*hertz*/) override {
    std::string reply;
    for (const char byte : bytes) {
      int received = 0;
      for (int bit = 7; bit >= 0; --bit) received = received << 1 | (lines_.shift(((byte >> bit) & 1) != 0) ? 1 : 0);
      reply += static_cast<char>(received);
    }
    return reply;
  }

 private:
  SpiLines lines_;
};

std::uint32_t parse_master(std::string_view text) {
  constexpr std::string_view prefix = "w1_bus_master";
  const auto number = parse_integer(text.starts_with(prefix) ? text.substr(prefix.size()) : text);
  if (!number || *number > INT32_MAX) fail("'", text, "' is no 1-Wire master such as w1_bus_master1");
  return static_cast<std::uint32_t>(*number);
}

class LinuxBackend final : public Backend {
 public:
  explicit LinuxBackend(Host host) : host_(host), chip_(host.setting("chip")) {
    for_each_pin("pins", [&](int pin, const std::string& text) { lines_[pin] = parse_line(text); });
    for_each_pin("pwm", [&](int pin, const std::string& text) { pwm_[pin] = Channel::parse(text, "pwmchip0:0"); });
    for_each_pin("adc", [&](int pin, const std::string& text) {
      Channel channel = Channel::parse(text, "iio:device0:0");
      const std::string device = channel.device;
      const auto full_scale = static_cast<double>(host.integer_setting("adc_reference"));
      inputs_[pin] = on_worker(device, make_iio_input(std::move(channel), full_scale));
    });
    for_each_pin("onewire", [&](int pin, const std::string& text) {
      one_wire_[pin] = on_worker(text, make_w1_master(parse_master(text)));
    });
    for_each_pin("serial", [](int /*pin*/, const std::string& /*target*/) {});
    for (const auto& [bus, path] : settings_by_bus(host, "i2c")) i2c_[bus] = on_worker(path, make_i2c_adapter(path));

    for (const auto& [bus, path] : settings_by_bus(host, "spi")) spi_[bus] = on_worker("spi", make_spidev(path));
    for_each_pin("spi_select",
                 [&](int pin, const std::string& path) { selects_[pin] = on_worker("spi", make_spidev(path)); });
    const auto add_strip = [&](int pin, const std::string& path) {
      strips_[pin] = on_worker(path, make_spi_strip(path, *host.setting("led_order")));
    };
    for_each_pin("leds", add_strip, "strip");
    if (const auto path = host.setting("leds.strip")) add_strip(main_strip, *path);
  }

  bool is_usable(int pin) override {
    if (has_other_use(pin)) return true;
    try {
      return is_line_free(address_of(pin));
    } catch (const Failure&) {
      return false;
    }
  }

  std::shared_ptr<Line> open_line(int pin) override {
    if (pwm_.contains(pin)) return open_pwm_line(pin, pwm_[pin], host_.integer_setting("pwm_frequency"));
    if (has_other_use(pin)) return std::make_shared<DedicatedLine>(pin, keys_[pin]);
    return open_chip_line(host_, pin, address_of(pin));
  }

  AnalogInput& analog_input(int pin) override { return find(inputs_, pin, "pin", "adc", "an IIO channel"); }
  I2cBus& i2c(int bus) override { return find(i2c_, bus, "I2C bus", "i2c", "a device such as /dev/i2c-1"); }
  SpiBus& spi(int bus) override { return find(spi_, bus, "SPI bus", "spi", "a device such as /dev/spidev0.0"); }
  SpiBus* spi_selected_by(int pin) override { return selects_.contains(pin) ? selects_[pin].get() : nullptr; }

  std::shared_ptr<SpiBus> bit_banged_spi(SpiLines lines) override {
    const std::string name = concat("clock ", lines.clock_pin);
    return on_worker(name, std::make_unique<BitBangedSpi>(std::move(lines)));
  }

  OneWireBus& one_wire(int pin) override {
    return find(one_wire_, pin, "pin", "onewire", "a master such as w1_bus_master1");
  }

  Strip& strip(int pin) override {
    if (pin == main_strip && !strips_.contains(pin))
      fail("there is no LED strip; give gpio.leds.strip a spidev device");
    return find(strips_, pin, "pin", "leds", "a spidev device");
  }

  std::unique_ptr<CanNode> open_can(bool hears_itself) override {
    const auto interface = host_.setting("can");
    if (!interface) fail("there is no CAN bus; give gpio.can an interface such as can0");
    return open_can_socket(host_, *interface, hears_itself);
  }

  std::unique_ptr<Pacer> pace(Duration first, Pacer::Action action) override {
    return start_pacing_thread(first, std::move(action));
  }

 private:
  template <class Kind>
  using Numbered = std::map<int, std::unique_ptr<Kind>>;

  void for_each_pin(const std::string& key, const std::function<void(int, const std::string&)>& take,
                    std::string_view other = {}) {
    for (const auto& entry : settings_by_pin(host_, key, other)) {
      checked_setting(concat(key, ".", entry.first), [&] { take(entry.first, entry.second); });
      keys_.emplace(entry.first, key);
    }
  }

  [[nodiscard]] LineAddress parse_line(const std::string& text) const {
    if (text.find(':') != std::string::npos) return {Channel::parse(text, "gpiochip0:17")};
    if (!parse_integer(text)) return {.name = text};
    if (!chip_) fail("a number needs gpio.chip; set that, or write gpiochip0:", text);
    return {{*chip_, parse_bounded(text, "a line", 0, UINT16_MAX)}};
  }

  [[nodiscard]] bool has_other_use(int pin) const {
    return pwm_.contains(pin) || (keys_.contains(pin) && !lines_.contains(pin));
  }

  [[nodiscard]] LineAddress address_of(int pin) const {
    if (lines_.contains(pin)) return lines_.at(pin);
    if (!chip_) fail("pin ", pin, " is not mapped; give gpio.pins.", pin, " a line, or gpio.chip a GPIO chip");
    return {{*chip_, pin}};
  }

  /// Devices with one name share a thread. All of spidev does, since chip selects on plain pins are not the kernel's
  /// to keep apart.
  template <class Kind>
  std::unique_ptr<Kind> on_worker(const std::string& name, std::unique_ptr<Kind> device) {
    device->worker = &workers_.try_emplace(name, host_).first->second;
    return device;
  }

  template <class Kind>
  static Kind& find(const Numbered<Kind>& devices, int number, const char* what, const char* key, const char* wanted) {
    if (!devices.contains(number)) fail(what, " ", number, " is not mapped; give gpio.", key, ".", number, " ", wanted);
    return *devices.at(number);
  }

  Host host_;
  std::optional<std::string> chip_;
  std::map<int, std::string> keys_;  // the first that maps each pin
  std::map<int, LineAddress> lines_;
  std::map<int, Channel> pwm_;
  Numbered<AnalogInput> inputs_;
  Numbered<I2cBus> i2c_;
  Numbered<SpiBus> spi_;
  Numbered<SpiBus> selects_;
  Numbered<OneWireBus> one_wire_;
  Numbered<Strip> strips_;
  std::map<std::string, Worker> workers_;  // last, for they finish their jobs on the devices above
};

}  // namespace

Channel Channel::parse(const std::string& text, std::string_view example) {
  const std::size_t colon = text.rfind(':');
  const auto number = colon != std::string::npos && colon > 0 ? parse_integer(text.substr(colon + 1)) : std::nullopt;
  if (!number || *number > UINT16_MAX) fail("'", text, "' is not a device and a number, such as ", example);
  return {text.substr(0, colon), static_cast<int>(*number)};
}

std::unique_ptr<Backend> make_linux_backend(Host host) { return std::make_unique<LinuxBackend>(host); }

}  // namespace mote::gpio
