// Maxim's MAX31855 thermocouple converter, after its data sheet 19-5793.
#include <cmath>

#include "sim/chips/chip.hpp"

namespace mote::gpio {
namespace {

/// The fault's bits are 1 for an open thermocouple, 2 for a short to ground and 4 for one to the supply.
enum Value { temperature, internal, fault };

constexpr std::uint32_t has_fault = 1 << 16;

std::uint32_t field(double steps, int bits) {
  return static_cast<std::uint32_t>(std::lround(steps)) & ((1U << bits) - 1);
}

class Max31855 final : public Chip {
 public:
  explicit Max31855(std::span<double> values) : values_(values) {}

  bool begin(bool /*reads*/) override {
    const std::uint32_t faults = field(values_[fault], 3);
    word_ = field(values_[temperature] * 4, 14) << 18 | (faults != 0 ? has_fault : 0) |
            field(values_[internal] * 16, 12) << 4 | faults;
    return true;
  }

  std::uint8_t exchange(std::uint8_t /*byte*/) override { return std::exchange(word_, word_ << 8) >> 24; }

 private:
  std::span<double> values_;
  std::uint32_t word_ = 0;
};

}  // namespace

ChipType max31855() {
  return {.buses = MOTE_BUS_SPI,
          .quantities = {{"temperature", 21, -270, 1800}, {"internal", 21, -55, 127}, {"fault", 0, 0, 7}},
          .make = [](std::uint32_t /*bus*/, std::span<double> values) { return std::make_unique<Max31855>(values); }};
}

}  // namespace mote::gpio
