// Texas Instruments' TMP102, after its data sheet SBOS397. A conversion takes no time, and it has no ALERT pin.
#include <algorithm>
#include <cmath>

#include "sim/chips/chip.hpp"

namespace mote::gpio {
namespace {

enum Register : std::uint8_t { temperature, configuration, low_limit, high_limit };

constexpr std::uint16_t one_shot = 0x8000;
constexpr std::uint16_t resolution = 0x6000;
constexpr std::uint16_t polarity = 0x0400;
constexpr std::uint16_t shutdown = 0x0100;
constexpr std::uint16_t alert = 0x0020;
constexpr std::uint16_t extended = 0x0010;
constexpr std::uint16_t writable = 0x9FD0;

class Tmp102 final : public Chip {
 public:
  explicit Tmp102(const double& celsius) : celsius_(celsius) {}

  bool begin(bool /*reads*/) override {
    if (!has(shutdown)) convert();
    count_ = 0;
    return true;
  }

  /// The pointer, and then the register's high and low byte.
  bool write(std::uint8_t byte) override {
    if (count_++ == 0) {
      pointer_ = byte & 3;
    } else if (pointer_ != temperature && count_ <= 3) {
      std::uint16_t& word = registers_.at(pointer_);
      word = count_ == 2 ? (word & 0x00FF) | byte << 8 : (word & 0xFF00) | byte;
      if (pointer_ == configuration) word = (word & writable) | resolution;
      if (pointer_ == configuration && has(one_shot)) convert();
    }
    return true;
  }

  std::uint8_t read() override {
    const bool shows_alert = pointer_ == configuration && is_alerting_ == has(polarity);
    const int word = registers_.at(pointer_) | (shows_alert ? alert : 0);
    return word >> (count_++ % 2 == 0 ? 8 : 0);
  }

 private:
  [[nodiscard]] bool has(std::uint16_t bit) const { return (registers_[configuration] & bit) != 0; }

  /// In sixteenths of a degree, at the top of the word: 12 bits, or 13 and a mark in the lowest.
  void convert() {
    const auto steps = static_cast<int>(std::lround(celsius_ * 16));
    const int word = has(extended) ? steps * 8 + 1 : std::min(steps, 0x7FF) * 16;
    registers_[temperature] = word;
    if (word >= static_cast<std::int16_t>(registers_[high_limit])) is_alerting_ = true;
    if (word < static_cast<std::int16_t>(registers_[low_limit])) is_alerting_ = false;
  }

  const double& celsius_;
  std::array<std::uint16_t, 4> registers_{0, 0x6080, 75 << 8, 80 << 8};
  std::uint8_t pointer_ = temperature;
  int count_ = 0;  // of the bytes in this transfer
  bool is_alerting_ = false;
};

}  // namespace

ChipType tmp102() {
  return {.buses = MOTE_BUS_I2C,
          .address = 0x48,
          .quantities = {{"temperature", 21, -55, 150}},
          .make = [](std::uint32_t /*bus*/, std::span<double> values) { return std::make_unique<Tmp102>(values[0]); }};
}

}  // namespace mote::gpio
