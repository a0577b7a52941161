#include "notation.hpp"

#include <algorithm>
#include <charconv>

#include "hardware.hpp"
#include "mote/cpp/steps.hpp"

namespace mote::gpio {
namespace {

std::optional<std::int64_t> parse_digits(std::string_view text, int base) {
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  if (error != std::errc() || end != text.data() + text.size() || text.starts_with('-')) return std::nullopt;
  return number;
}

}  // namespace

std::optional<std::int64_t> parse_integer(std::string_view text) {
  return text.starts_with("0x") || text.starts_with("0X") ? parse_digits(text.substr(2), 16) : parse_digits(text, 10);
}

int parse_bounded(std::string_view text, std::string_view what, int least, int most) {
  const auto number = parse_integer(text);
  if (!number || *number < least || *number > most)
    fail(what, " is a whole number from ", least, " to ", most, ", not '", text, "'");
  return static_cast<int>(*number);
}

int parse_pin(std::string_view text) { return parse_bounded(text, "a pin", 0, pin_count - 1); }

std::optional<bool> parse_level(std::string_view text) {
  if (text == "high" || text == "HIGH" || text == "1") return true;
  if (text == "low" || text == "LOW" || text == "0") return false;
  return std::nullopt;
}

std::string hex_number(std::uint64_t number, std::size_t digits) {
  std::string text;
  for (; number != 0 || text.size() < digits; number >>= 4) text.insert(0, 1, "0123456789ABCDEF"[number & 15]);
  return text;
}

std::string frame_text(const mote_can_frame& frame) {
  std::string text = hex_number(frame.id, frame.is_extended ? 8 : 3) + '#';
  for (std::size_t index = 0; index < frame.length; ++index) text += hex_number(frame.data[index], 2);
  return text;
}

mote_can_frame parse_frame(std::string_view text) {
  const std::size_t digits = text.find('#');
  const auto id = digits == 3 || digits == 8 ? parse_digits(text.substr(0, digits), 16) : std::nullopt;
  if (!id) fail("'", text, "' is no frame such as 123#DEADBEEF, or 00000123#01 for an extended one");
  const std::string data = scenario::parse_hex_bytes(text.substr(digits + 1));
  mote_can_frame frame{static_cast<std::uint32_t>(*id), digits == 8,
                       static_cast<std::uint8_t>(std::min<std::size_t>(data.size(), UINT8_MAX))};
  check_frame(frame);
  std::ranges::copy(data, frame.data);
  return frame;
}

}  // namespace mote::gpio
