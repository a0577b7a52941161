// Sensirion's SHT30, SHT31 and SHT35, after the data sheet SHT3x-DIS. It has no alerts.
#include <cmath>

#include "sim/chips/chip.hpp"

namespace mote::gpio {
namespace {

using namespace std::chrono_literals;

enum Command : std::uint16_t {
  fetch_data = 0xE000,
  accelerated_response = 0x2B32,
  stop_periodic = 0x3093,
  soft_reset = 0x30A2,
  heater_on = 0x306D,
  heater_off = 0x3066,
  read_status = 0xF32D,
  clear_status = 0x3041,
};

enum Value { temperature, humidity };

// The first byte of a single shot.
constexpr std::uint8_t with_stretching = 0x2C;
constexpr std::uint8_t without_stretching = 0x24;

constexpr std::uint16_t alert_pending = 0x8000;
constexpr std::uint16_t is_heating = 0x2000;
constexpr std::uint16_t was_reset = 0x0010;
constexpr std::uint16_t command_failed = 0x0002;

/// By the first byte of the command.
std::optional<Duration> period_of(std::uint16_t command) {
  constexpr std::array<std::pair<int, Duration>, 5> periods{
      {{0x20, 2s}, {0x21, 1s}, {0x22, 500ms}, {0x23, 250ms}, {0x27, 100ms}}};
  if (command == accelerated_response) return 250ms;
  for (const auto& [first, period] : periods) {
    if (first == command >> 8) return period;
  }
  return std::nullopt;
}

/// The typical time, for low, medium or high repeatability.
Duration measurement_time(std::uint16_t command) {
  if (command == 0x2416) return 2500us;
  return command == 0x240B ? 4500us : 12500us;
}

class Sht3x final : public Chip {
 public:
  Sht3x(Host host, std::span<double> values) : host_(host), values_(values) {}

  /// It does not acknowledge while it measures a single shot, nor a read when it has nothing to send.
  bool begin(bool reads) override {
    if (!period_ && host_.now() < ready_) return false;
    first_byte_.reset();
    if (reads) sending_ = std::exchange(output_, {});
    return !reads || !sending_.empty();
  }

  bool write(std::uint8_t byte) override {
    const auto first = std::exchange(first_byte_, first_byte_ ? std::nullopt : std::optional(byte));
    if (!first) return true;
    const bool is_known = execute(*first << 8 | byte);
    status_ = (status_ & ~command_failed) | (is_known ? 0 : command_failed);
    return is_known;
  }

  std::uint8_t read() override {
    if (sending_.empty()) return 0xFF;
    const std::uint8_t byte = sending_.front();
    sending_.pop_front();
    return byte;
  }

 private:
  bool execute(std::uint16_t command) {
    output_.clear();
    switch (command) {
      case fetch_data: fetch(); break;
      case soft_reset: status_ = alert_pending | was_reset; [[fallthrough]];
      case stop_periodic:
        period_.reset();
        ready_ = {};
        break;
      case heater_on: status_ |= is_heating; break;
      case heater_off: status_ &= ~is_heating; break;
      case read_status: send_word(status_); break;
      case clear_status: status_ &= is_heating; break;
      default: return start_measuring(command);
    }
    return true;
  }

  bool start_measuring(std::uint16_t command) {
    const bool is_single = command >> 8 == with_stretching || command >> 8 == without_stretching;
    if (is_single ? period_.has_value() : !period_of(command)) return false;
    period_ = period_of(command);
    // A stretched clock makes the read wait instead.
    ready_ = host_.now() + (command >> 8 == with_stretching ? Duration() : measurement_time(command));
    if (is_single) measure();
    return true;
  }

  void fetch() {
    if (!period_ || host_.now() < ready_) return;
    ready_ += ((host_.now() - ready_) / *period_ + 1) * *period_;
    measure();
  }

  void measure() {
    send_word(static_cast<std::uint16_t>(std::lround((values_[temperature] + 45) / 175 * UINT16_MAX)));
    send_word(static_cast<std::uint16_t>(std::lround(values_[humidity] / 100 * UINT16_MAX)));
  }

  /// With its CRC: x^8 + x^5 + x^4 + 1, from 0xFF.
  void send_word(std::uint16_t word) {
    std::uint8_t crc = 0xFF;
    for (const int shift : {8, 0}) {
      crc ^= output_.emplace_back(word >> shift);
      for (int bit = 0; bit < 8; ++bit) crc = (crc << 1) ^ ((crc & 0x80) != 0 ? 0x31 : 0);
    }
    output_.push_back(crc);
  }

  Host host_;
  std::span<double> values_;
  std::optional<std::uint8_t> first_byte_;
  std::deque<std::uint8_t> output_;   // for the next read
  std::deque<std::uint8_t> sending_;  // in this one
  std::uint16_t status_ = alert_pending | was_reset;
  std::optional<Duration> period_;
  Duration ready_{};
};

}  // namespace

ChipType sht3x(Host host) {
  return {.buses = MOTE_BUS_I2C,
          .address = 0x44,
          .quantities = {{"temperature", 21, -40, 125}, {"humidity", 50, 0, 100}},
          .make = [host](std::uint32_t /*bus*/, std::span<double> values) {
            return std::make_unique<Sht3x>(host, values);
          }};
}

}  // namespace mote::gpio
