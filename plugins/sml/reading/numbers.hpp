// Numbers from bytes, and as text.
#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string>

namespace mote::sml {

/// Or 0 beyond the end.
inline unsigned byte_at(std::string_view bytes, std::size_t index) {
  return index < bytes.size() ? static_cast<std::uint8_t>(bytes[index]) : 0;
}

inline std::uint64_t big_endian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (const char byte : bytes) value = value << 8 | static_cast<std::uint8_t>(byte);
  return value;
}

inline std::string big_endian_bytes(std::uint64_t value, std::size_t size) {
  std::string bytes;
  while (size-- > 0) bytes += static_cast<char>(value >> (8 * size));
  return bytes;
}

/// Of 1 to 8 bytes, the high one first.
inline double integer_of(std::string_view bytes, bool is_signed) {
  const std::size_t spare = 64 - 8 * bytes.size();
  const std::uint64_t bits = big_endian(bytes);
  return is_signed ? static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare) : static_cast<double>(bits);
}

/// It divides for a negative exponent, since 0.1 is no exact number.
inline double scaled(double value, int exponent) {
  double power = 1;
  for (int left = std::abs(exponent); left > 0; --left) power *= 10;
  return exponent < 0 ? value / power : value * power;
}

/// Without `decimals` it is as short as it can be. Zero has no sign.
inline std::string number_text(double number, std::optional<int> decimals = {}) {
  std::array<char, 400> buffer;
  char* const end = decimals
                        ? std::to_chars(buffer.begin(), buffer.end(), number, std::chars_format::fixed, *decimals).ptr
                        : std::to_chars(buffer.begin(), buffer.end(), number, std::chars_format::fixed).ptr;
  const std::string_view text(buffer.data(), end);
  return std::string(text.substr(text[0] == '-' && text.find_first_not_of("-0.") == std::string_view::npos ? 1 : 0));
}

inline std::string hex_text(std::string_view bytes, std::string_view separator = "") {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  for (const char byte : bytes)
    ((text += text.empty() ? "" : separator) += digits[byte >> 4 & 15]) += digits[byte & 15];
  return text;
}

}  // namespace mote::sml
