// Bosch's BME280, after its data sheet BST-BME280-DS002. Its IIR filter is taken to be off.
#include <algorithm>

#include "sim/chips/chip.hpp"

namespace mote::gpio {
namespace {

enum Register : std::uint8_t {
  first_trimming = 0x88,
  humidity_trimming_1 = 0xA1,
  chip_id = 0xD0,
  reset = 0xE0,
  second_trimming = 0xE1,
  ctrl_hum = 0xF2,
  status = 0xF3,
  ctrl_meas = 0xF4,
  config = 0xF5,
  pressure_data = 0xF7,
  temperature_data = 0xFA,
  humidity_data = 0xFD,
};

enum Value { temperature, humidity, pressure };

constexpr std::uint8_t reset_word = 0xB6;
constexpr std::uint8_t is_measuring = 0x08;
constexpr std::uint8_t mode_bits = 0x03;
constexpr std::uint8_t normal_mode = 0x03;
constexpr std::uint8_t spi_reads = 0x80;

// The trimming of one plausible part: dig_T1 to T3, dig_P1 to P9 and dig_H1 to H6.
constexpr std::array<int, 3> dig_t{27504, 26435, -1000};
constexpr std::array<int, 9> dig_p{36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000};
constexpr std::array<int, 6> dig_h{75, 362, 0, 313, 50, 30};

// The compensation of section 8.1.

double fine_temperature(double raw) {
  const double offset = raw / 131072 - dig_t[0] / 8192.0;
  return (raw / 16384 - dig_t[0] / 1024.0) * dig_t[1] + offset * offset * dig_t[2];
}

double pascals(double raw, double fine) {
  const double t = fine / 2 - 64000;
  const double offset = (t * t * dig_p[5] / 32768 + t * dig_p[4] * 2) / 4 + dig_p[3] * 65536.0;
  const double sensitivity = (1 + (dig_p[2] * t * t / 524288 + dig_p[1] * t) / 524288 / 32768) * dig_p[0];
  const double p = (1048576 - raw - offset / 4096) * 6250 / sensitivity;
  return p + (dig_p[8] * p * p / 2147483648 + p * dig_p[7] / 32768 + dig_p[6]) / 16;
}

double per_cent(double raw, double fine) {
  const double t = fine - 76800;
  const double h = (raw - (dig_h[3] * 64 + dig_h[4] / 16384.0 * t)) * dig_h[1] / 65536 *
                   (1 + dig_h[5] / 67108864.0 * t * (1 + dig_h[2] / 67108864.0 * t));
  return h * (1 - dig_h[0] * h / 524288);
}

/// The raw value of that many bits, and a multiple of `step`, for which a rising function comes nearest to `wanted`.
template <class Function>
int invert(const Function& function, double wanted, int bits, int step) {
  int raw = 0;
  for (int bit = 1 << (bits - 1); bit >= step; bit >>= 1) {
    if (function((raw | bit) - step / 2.0) <= wanted) raw |= bit;
  }
  return raw;
}

/// From an osrs field.
int samples(int field) { return field == 0 ? 0 : 1 << (std::min(field, 5) - 1); }

class Bme280 final : public Chip {
 public:
  Bme280(Host host, std::span<double> values) : host_(host), values_(values) { power_on(); }

  bool begin(bool /*reads*/) override {
    // The data registers stand still during a transfer.
    catch_up();
    expects_address_ = true;
    return true;
  }

  /// Writes come in pairs of an address and a value.
  bool write(std::uint8_t byte) override {
    expects_address_ = !expects_address_;
    expects_address_ ? store(address_, byte) : static_cast<void>(address_ = byte);
    return true;
  }

  std::uint8_t read() override { return registers_[address_++]; }

  std::uint8_t exchange(std::uint8_t byte) override {
    if (expects_address_) is_spi_read_ = (byte & spi_reads) != 0;
    if (!expects_address_ && is_spi_read_) return read();
    write(expects_address_ ? byte | spi_reads : byte);
    return 0xFF;
  }

 private:
  void power_on() {
    registers_ = {};
    std::size_t at = first_trimming;
    const auto add_word = [&](int word) {
      registers_[at++] = word;
      registers_[at++] = word >> 8;
    };
    std::ranges::for_each(dig_t, add_word);
    std::ranges::for_each(dig_p, add_word);
    registers_[humidity_trimming_1] = dig_h[0];
    at = second_trimming;
    add_word(dig_h[1]);
    for (const int byte : {dig_h[2], dig_h[3] >> 4, (dig_h[3] & 15) | dig_h[4] << 4, dig_h[4] >> 4, dig_h[5]})
      registers_[at++] = byte;
    registers_[chip_id] = 0x60;
    humidity_samples_ = 0;
    measure();
  }

  void store(std::uint8_t address, std::uint8_t value) {
    if (address == reset && value == reset_word) return power_on();
    if (address == ctrl_hum || address == ctrl_meas || address == config) registers_[address] = value;
    if (address != ctrl_meas) return;
    humidity_samples_ = samples(registers_[ctrl_hum] & 7);
    ready_ = host_.now() + measurement_time();
  }

  [[nodiscard]] int temperature_samples() const { return samples(registers_[ctrl_meas] >> 5); }
  [[nodiscard]] int pressure_samples() const { return samples((registers_[ctrl_meas] >> 2) & 7); }

  /// The typical time of section 9.1.
  [[nodiscard]] Duration measurement_time() const {
    const auto part = [](int count) { return count > 0 ? 2000 * count + 500 : 0; };
    return Duration(1000 + 2000 * temperature_samples() + part(pressure_samples()) + part(humidity_samples_));
  }

  void catch_up() {
    constexpr std::array standby{500, 62'500, 125'000, 250'000, 500'000, 1'000'000, 10'000, 20'000};
    const Duration now = host_.now();
    if ((registers_[ctrl_meas] & mode_bits) != 0 && now >= ready_) {
      measure();
      if ((registers_[ctrl_meas] & mode_bits) != normal_mode) registers_[ctrl_meas] &= ~mode_bits;
      const Duration cycle = measurement_time() + Duration(standby.at(registers_[config] >> 5));
      ready_ += ((now - ready_) / cycle + 1) * cycle;
    }
    const bool is_busy = (registers_[ctrl_meas] & mode_bits) != 0 && now >= ready_ - measurement_time();
    registers_[status] = is_busy ? is_measuring : 0;
  }

  /// Each doubling of the samples adds a bit to 16. What is skipped reads as half of the range.
  void measure() {
    const auto step = [](int count) { return 16 / std::max(count, 1); };
    const int raw_temperature = invert(fine_temperature, values_[temperature] * 5120, 20, step(temperature_samples()));
    const double fine = fine_temperature(raw_temperature);
    const int raw_pressure =
        invert([&](double raw) { return -pascals(raw, fine); }, -values_[pressure] * 100, 20, step(pressure_samples()));
    const int raw_humidity = invert([&](double raw) { return per_cent(raw, fine); }, values_[humidity], 16, 1);
    put(temperature_data, temperature_samples() > 0 ? raw_temperature << 4 : 0x80'0000, 3);
    put(pressure_data, pressure_samples() > 0 ? raw_pressure << 4 : 0x80'0000, 3);
    put(humidity_data, humidity_samples_ > 0 ? raw_humidity : 0x8000, 2);
  }

  void put(std::size_t address, int value, int size) {
    while (size-- > 0) registers_[address++] = value >> (8 * size);
  }

  Host host_;
  std::span<double> values_;
  std::array<std::uint8_t, 256> registers_{};
  std::uint8_t address_ = 0;
  bool expects_address_ = true;
  bool is_spi_read_ = false;
  int humidity_samples_ = 0;  // as ctrl_hum was when ctrl_meas was written
  Duration ready_{};          // when the next measurement ends
};

}  // namespace

ChipType bme280(Host host) {
  return {.buses = MOTE_BUS_I2C | MOTE_BUS_SPI,
          .address = 0x76,
          .quantities = {{"temperature", 21, -40, 85}, {"humidity", 50, 0, 100}, {"pressure", 1013.25, 300, 1100}},
          .make = [host](std::uint32_t /*bus*/, std::span<double> values) {
            return std::make_unique<Bme280>(host, values);
          }};
}

}  // namespace mote::gpio
