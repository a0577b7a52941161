// The devices that stand for no particular part.
#include <algorithm>
#include <cmath>

#include "notation.hpp"
#include "sim/chips/chip.hpp"

namespace mote::gpio {
namespace {

constexpr int register_count = 256;
constexpr std::uint8_t spi_reads = 0x80;

class Loopback final : public Chip {
 public:
  bool begin(bool /*reads*/) override { return true; }
  std::uint8_t exchange(std::uint8_t byte) override { return byte; }
};

/// A quantity that is kept in some bytes of the registers.
struct Field {
  std::size_t first = 0;
  std::size_t size = 0;
  double scale = 1;
  bool is_signed = false;
};

struct Layout {
  std::size_t width = 1;
  bool is_big_endian = true;
  std::vector<Field> fields{};  // the registers themselves, and then the manifest's values
};

/// The first byte of a write selects a register, and each access moves on to the next.
class RegisterChip final : public Chip {
 public:
  RegisterChip(Layout layout, std::span<double> values)
      : layout_(std::move(layout)), values_(values), known_(values.size()), memory_(register_count * layout_.width) {}

  bool begin(bool reads) override {
    take_changes();
    expects_register_ = !reads;
    return true;
  }

  bool write(std::uint8_t byte) override {
    if (std::exchange(expects_register_, false)) {
      at_ = byte * layout_.width;
    } else {
      take_changes();
      next() = byte;
      publish();
    }
    return true;
  }

  std::uint8_t read() override { return next(); }

  std::uint8_t exchange(std::uint8_t byte) override {
    if (expects_register_) is_spi_read_ = (byte & spi_reads) != 0;
    if (!expects_register_ && is_spi_read_) return read();
    write(expects_register_ ? byte & ~spi_reads : byte);
    return 0;
  }

 private:
  std::uint8_t& next() { return memory_[std::exchange(at_, (at_ + 1) % memory_.size())]; }

  /// The byte that is worth 256 to the power of `rank`.
  std::uint8_t& byte_of(const Field& field, std::size_t rank) {
    return memory_[field.first + (layout_.is_big_endian ? field.size - 1 - rank : rank)];
  }

  /// Writes the values that were set from outside into the registers.
  void take_changes() {
    if (std::ranges::equal(values_, known_)) return;
    for (std::size_t index = 0; index < values_.size(); ++index) {
      if (values_[index] == known_[index]) continue;
      const Field& field = layout_.fields[index];
      const std::int64_t steps = std::llround(values_[index] / field.scale);
      for (std::size_t rank = 0; rank < field.size; ++rank) byte_of(field, rank) = steps >> (8 * rank);
    }
    publish();
  }

  void publish() {
    for (std::size_t index = 0; index < values_.size(); ++index) {
      const Field& field = layout_.fields[index];
      std::int64_t steps = field.is_signed && byte_of(field, field.size - 1) >= 0x80 ? -1 : 0;
      for (std::size_t rank = field.size; rank-- > 0;) steps = steps * 256 + byte_of(field, rank);
      // Where a value is as near as the registers get, it stays as the user wrote it.
      if (std::llround(values_[index] / field.scale) != steps)
        values_[index] = static_cast<double>(steps) * field.scale;
      known_[index] = values_[index];
    }
  }

  Layout layout_;
  std::span<double> values_;
  std::vector<double> known_;  // the values as the registers have them
  std::vector<std::uint8_t> memory_;
  std::size_t at_ = 0;
  bool expects_register_ = true;
  bool is_spi_read_ = false;
};

Field read_field(Host host, const std::string& key, std::size_t width) {
  if (!host.setting(key + ".register")) throw BadSetting(key, "needs a 'register'");
  const Field field{host.integer_setting(key + ".register") * width,
                    std::max<std::int64_t>(host.integer_setting(key + ".count"), 1) * width,
                    std::strtod(host.setting(key + ".scale").value_or("1").c_str(), nullptr),
                    host.flag_setting(key + ".signed")};
  if (field.size > 4 || field.first + field.size > register_count * width)
    throw BadSetting(key, "takes more than 4 bytes, or goes beyond the last register");
  if (!(field.scale >= 1e-12 && field.scale <= 1e12)) throw BadSetting(key + ".scale", "must be from 1e-12 to 1e12");
  return field;
}

Quantity quantity_of(std::string name, const Field& field) {
  const double steps = std::ldexp(1, static_cast<int>(8 * field.size));
  const double least = field.is_signed ? -steps / 2 : 0;
  return {std::move(name), 0, least * field.scale, (least + steps - 1) * field.scale};
}

}  // namespace

ChipType loopback() {
  return {.buses = MOTE_BUS_SPI,
          .make = [](std::uint32_t /*bus*/, std::span<double> /*values*/) { return std::make_unique<Loopback>(); }};
}

ChipType register_chip(Host host, const std::string& key) {
  Layout layout{static_cast<std::size_t>(std::max<std::int64_t>(host.integer_setting(key + ".width"), 1)),
                host.setting(key + ".order") != "little"};
  std::vector<Quantity> quantities;
  const auto add = [&](const std::string& name, const Field& field) {
    quantities.push_back(quantity_of(name, layout.fields.emplace_back(field)));
  };
  for (std::size_t number = 0; number < register_count; ++number)
    add("0x" + hex_number(number, 2), {number * layout.width, layout.width});
  for (const std::string& name : host.setting_children(key + ".values"))
    add(name, read_field(host, concat(key, ".values.", name), layout.width));
  return {.buses = MOTE_BUS_I2C | MOTE_BUS_SPI | MOTE_BUS_ONE_WIRE,
          .family = 0x01,
          .quantities = std::move(quantities),
          .make = [layout](std::uint32_t /*bus*/, std::span<double> values) {
            return std::make_unique<RegisterChip>(layout, values);
          }};
}

}  // namespace mote::gpio
