// Maxim's DS18B20 with a supply of its own, after its data sheet 19-7487. The bus does the ROM commands.
#include <cmath>

#include "board/one_wire.hpp"
#include "sim/chips/chip.hpp"

namespace mote::gpio {
namespace {

enum Command : std::uint8_t {
  convert = 0x44,
  copy_scratchpad = 0x48,
  write_scratchpad = 0x4E,
  recall = 0xB8,
  read_scratchpad = 0xBE,
};

/// Places in the scratchpad.
enum Field : std::size_t { low_byte, high_byte, high_limit, low_limit, configuration, crc = 8 };

constexpr std::size_t settings_size = 3;
constexpr std::uint8_t resolution_bits = 0x60;
constexpr Duration longest_conversion{750'000};

class Ds18b20 final : public Chip {
 public:
  Ds18b20(Host host, const double& celsius) : host_(host), celsius_(celsius) {}

  bool begin(bool /*reads*/) override {
    catch_up();
    command_.reset();
    return true;
  }

  bool write(std::uint8_t byte) override {
    if (!command_) {
      execute(byte);
    } else if (command_ == write_scratchpad && at_ <= configuration) {
      scratchpad_[at_] = static_cast<char>(at_ == configuration ? (byte & resolution_bits) | 0x1F : byte);
      ++at_;
    }
    return true;
  }

  /// It holds the bus low in each read slot until a conversion has ended.
  std::uint8_t read() override {
    if (command_ == convert) return host_.now() < ready_ ? 0 : 0xFF;
    if (command_ != read_scratchpad || at_ > crc) return 0xFF;
    return at_++ == crc ? one_wire_crc(scratchpad_) : scratchpad_[at_ - 1];
  }

  bool has_alarm() override {
    catch_up();
    return has_alarm_;
  }

 private:
  void execute(std::uint8_t command) {
    command_ = command;
    at_ = command == write_scratchpad ? high_limit : low_byte;
    if (command == copy_scratchpad) eeprom_ = scratchpad_.substr(high_limit, settings_size);
    if (command == recall) scratchpad_.replace(high_limit, settings_size, eeprom_);
    if (command != convert) return;
    // Each bit fewer than 12 doubles the step, and halves the time.
    const int step = 8 >> ((scratchpad_[configuration] & resolution_bits) >> 5);
    result_ = static_cast<int>(std::lround(celsius_ * 16 / step)) * step;
    ready_ = host_.now() + longest_conversion / step;
  }

  void catch_up() {
    if (!result_ || host_.now() < ready_) return;
    const int steps = *std::exchange(result_, std::nullopt);
    scratchpad_[low_byte] = static_cast<char>(steps);
    scratchpad_[high_byte] = static_cast<char>(steps >> 8);
    has_alarm_ = steps >> 4 >= static_cast<std::int8_t>(scratchpad_[high_limit]) ||
                 steps >> 4 <= static_cast<std::int8_t>(scratchpad_[low_limit]);
  }

  Host host_;
  const double& celsius_;
  std::string scratchpad_ = "\x50\x05\x4B\x46\x7F\xFF\x0C\x10";  // 85 degrees, until the first conversion
  std::string eeprom_ = scratchpad_.substr(high_limit, settings_size);
  std::optional<std::uint8_t> command_;
  std::size_t at_ = 0;
  std::optional<int> result_;  // in sixteenths of a degree
  Duration ready_{};
  bool has_alarm_ = false;
};

}  // namespace

ChipType ds18b20(Host host) {
  return {.buses = MOTE_BUS_ONE_WIRE,
          .family = 0x28,
          .quantities = {{"temperature", 21, -55, 125}},
          .make = [host](std::uint32_t /*bus*/, std::span<double> values) {
            return std::make_unique<Ds18b20>(host, values[0]);
          }};
}

}  // namespace mote::gpio
