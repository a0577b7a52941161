#include "numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "mote/cpp/numbers.hpp"

namespace mote::scripter {
namespace {

std::size_t digit_value(char digit) { return std::clamp(digit - '0', 0, 9); }

}  // namespace

std::string number_text(double number, NumberFormat format) {
  if (!std::isfinite(number)) return "null";
  constexpr std::array powers{1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
  const std::size_t decimals = digit_value(format.decimals);
  // A float times such a power is exact in a double, so a half is known as one.
  const double scaled = std::round(std::abs(number) * powers.at(decimals));
  std::array<char, longest_number> digits{};
  const auto end = scaled < 1e18 ? std::to_chars(digits.begin(), digits.end(), static_cast<std::uint64_t>(scaled))
                                 : std::to_chars(digits.begin(), digits.end(), scaled, std::chars_format::fixed);
  std::string text(digits.data(), end.ptr);
  const std::size_t sign = number < 0 ? 1 : 0;
  const std::size_t least = decimals + std::max(digit_value(format.width), sign + 1) - sign;
  text.insert(0, least - std::min(least, text.size()), '0');
  if (decimals > 0) text.insert(text.size() - decimals, 1, format.mark);
  return text.insert(0, sign, '-');
}

std::string short_text(double number, char decimals) {
  std::string text = number_text(number, {'0', decimals, '.'});
  if (text.find('.') != std::string::npos) text.resize(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text == "-0" ? "0" : text;
}

std::string json_number_text(float number) {
  std::array<char, longest_number> text{};
  return std::isfinite(number) ? std::string(text.data(), std::to_chars(text.begin(), text.end(), number).ptr) : "null";
}

float leading_number(std::string_view text) {
  text = trimmed(text);
  std::size_t end = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  end = text.find_first_not_of("0123456789", end);
  if (end < text.size() && text[end] == '.') end = text.find_first_not_of("0123456789", end + 1);
  return parse_float(text.substr(0, end));
}

float state_number(std::string_view text) {
  if (text == "ON" || text == "true") return 1;
  const bool has_exponent = text.find_first_not_of("0123456789+-.eE") == std::string_view::npos;
  return has_exponent ? parse_float(text) : leading_number(text);
}

std::uint32_t to_unsigned(float number) {
  return std::abs(number) < 0x1p62F ? static_cast<std::uint32_t>(static_cast<std::int64_t>(number)) : 0;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string_view take_field(std::string_view& text, std::string_view separators) {
  const std::string_view field = text.substr(0, text.find_first_of(separators));
  text.remove_prefix(std::min(field.size() + 1, text.size()));
  return field;
}

}  // namespace mote::scripter
