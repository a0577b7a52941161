#include "sim/simulated_meter.hpp"

#include <bit>
#include <cmath>

#include "protocols/checksums.hpp"

namespace mote::sml {
namespace {

using namespace std::string_literals;

constexpr std::string_view escape = "\x1b\x1b\x1b\x1b";

/// `length` counts a list's members, or the bytes that follow.
std::string sml_head(unsigned type, std::size_t length) {
  const std::size_t own = type == 7 ? 0 : 1;
  if (length + own < 16) return big_endian_bytes(type << 4 | (length + own), 1);
  return big_endian_bytes(0x8000 | type << 12 | (length + 2 * own) >> 4 << 8 | ((length + 2 * own) & 15), 2);
}

/// As narrow as it can be, as real meters send it.
std::string sml_integer(std::int64_t value) {
  const std::size_t size = std::bit_width(static_cast<std::uint64_t>(value < 0 ? ~value : value)) / 8 + 1;
  return sml_head(5, size) + big_endian_bytes(value, size);
}

std::string sml_reading(const SimulatedReading& reading) {
  const std::string start = "\x77\x07" + big_endian_bytes(reading.code.bits(), 6) + "\1\1";
  if (!reading.number) return start + "\1\1" + sml_head(0, reading.unit.size()) + reading.unit + '\1';
  const BaseUnit unit(reading.unit);
  const int scaler = unit.name.ends_with('h') ? -1 : -3;
  const double digits = std::clamp(scaled(*reading.number * unit.factor, -scaler), -0x1p62, 0x1p62);
  return start + '\x62' + static_cast<char>(unit_number(unit.name)) + sml_integer(scaler) +
         sml_integer(std::llround(digits)) + '\1';
}

}  // namespace

void SimulatedMeter::set(SimulatedReading reading) {
  const auto known =
      std::ranges::find(readings_, reading.code.groups, [](const SimulatedReading& item) { return item.code.groups; });
  (known != readings_.end() ? *known : readings_.emplace_back()) = std::move(reading);
}

SimulatedReading* SimulatedMeter::find(const std::array<std::uint8_t, 3>& middle) {
  const auto found = std::ranges::find_if(readings_, [&](const SimulatedReading& reading) {
    return reading.number && std::ranges::equal(std::span(reading.code.groups).subspan(2, 3), middle);
  });
  return found != readings_.end() ? &*found : nullptr;
}

void SimulatedMeter::advance(Duration now) {
  const std::chrono::duration<double, std::ratio<3600>> hours = now - std::exchange(time_, now).value_or(now);
  const auto watts = [&](std::uint8_t kind) {
    const SimulatedReading* power = find({kind, 7, 0});
    return power != nullptr ? *power->number * BaseUnit(power->unit).factor : 0;
  };
  const double power = find({16, 7, 0}) != nullptr ? watts(16) : watts(1) - watts(2);
  if (SimulatedReading* total = find({static_cast<std::uint8_t>(power > 0 ? 1 : 2), 8, 0}))
    *total->number += std::abs(power) * hours.count() / BaseUnit(total->unit).factor;
}

std::string SimulatedMeter::sml_frame() const {
  // A transaction, a group and an abort code, and then a GetListResponse from the server "mote".
  std::string message = "\x76\2\1\x62\0\x62\0\x72\x63\7\1\x77\1\5mote\1\1"s + sml_head(7, readings_.size());
  for (const SimulatedReading& reading : readings_) message += sml_reading(reading);
  message += "\1\1";
  message += '\x63' + low_byte_first(crc_x25(message)) + '\0';
  for (std::size_t at = 0; (at = message.find(escape, at)) != std::string::npos; at += 2 * escape.size())
    message.insert(at, escape);
  const std::size_t pads = -message.size() % 4;
  const std::string frame =
      concat(escape, "\1\1\1\1", message, std::string(pads, '\0'), escape, "\x1a", big_endian_bytes(pads, 1));
  return frame + low_byte_first(crc_x25(frame));
}

std::string SimulatedMeter::text_telegram() const {
  std::string text = "/MOT5simulated\r\n\r\n";
  for (const SimulatedReading& reading : readings_) {
    const std::string number =
        reading.number ? number_text(*reading.number, 4) + (reading.unit.empty() ? "" : "*") : "";
    text += concat(reading.written, "(", number, reading.unit, ")\r\n");
  }
  text += '!';
  return concat(text, hex_text(big_endian_bytes(crc_arc(text), 2)), "\r\n");
}

std::string SimulatedMeter::modbus_reply(std::string_view request) const {
  enum Exception : char { illegal_function = 1, illegal_address = 2 };
  constexpr int most_registers = 125;
  const auto refusal = [&](Exception code) {
    return std::string{request[0], static_cast<char>(request[1] | 0x80), code};
  };
  if (request.size() != 6 || (request[1] != 3 && request[1] != 4)) return refusal(illegal_function);
  const auto first = static_cast<int>(big_endian(request.substr(2, 2)));
  const auto count = static_cast<int>(big_endian(request.substr(4, 2)));
  if (count > most_registers || registers.lower_bound(first) == registers.lower_bound(first + count))
    return refusal(illegal_address);
  std::string reply = concat(request.substr(0, 2), big_endian_bytes(2L * count, 1));
  for (int number = first; number < first + count; ++number)
    reply += big_endian_bytes(registers.contains(number) ? registers.at(number) : 0, 2);
  return reply;
}

}  // namespace mote::sml
