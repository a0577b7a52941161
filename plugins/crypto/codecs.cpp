#include "codecs.hpp"

#include <cstdint>

namespace mote::crypto {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// An encoding that spells each group of bits as one character.
struct Alphabet {
  int bits;
  std::string_view digits;
  std::string_view other_digits;  // accepted as well
  std::string_view ignored;
};

constexpr Alphabet hex{4, "0123456789abcdef", "0123456789ABCDEF", " \t\n\v\f\r:-"};
constexpr Alphabet base64{6, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
                          "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_", "="};

std::string encode(const Alphabet& alphabet, std::string_view bytes) {
  std::string text;
  std::uint32_t pending = 0;
  int count = 0;
  const auto digit = [&](std::uint32_t value) { return alphabet.digits[value & ((1U << alphabet.bits) - 1)]; };
  for (const char byte : bytes) {
    pending = pending << 8 | static_cast<std::uint8_t>(byte);
    for (count += 8; count >= alphabet.bits; count -= alphabet.bits) text += digit(pending >> (count - alphabet.bits));
  }
  if (count > 0) text += digit(pending << (alphabet.bits - count));
  return text;
}

std::optional<std::string> decode(const Alphabet& alphabet, std::string_view text) {
  std::string bytes;
  std::uint32_t pending = 0;
  int count = 0;
  for (const char character : text) {
    std::size_t value = alphabet.digits.find(character);
    if (value == nowhere) value = alphabet.other_digits.find(character);
    if (value == nowhere) {
      if (alphabet.ignored.find(character) == nowhere) return std::nullopt;
      continue;
    }
    pending = pending << alphabet.bits | value;
    count += alphabet.bits;
    if (count >= 8) {
      count -= 8;
      bytes += static_cast<char>(pending >> count);
    }
  }
  return bytes;
}

}  // namespace

std::string encode_hex(std::string_view bytes) { return encode(hex, bytes); }
std::optional<std::string> decode_hex(std::string_view text) { return decode(hex, text); }

std::string encode_base64(std::string_view bytes) {
  std::string text = encode(base64, bytes);
  text.resize((text.size() + 3) / 4 * 4, '=');
  return text;
}

std::optional<std::string> decode_base64(std::string_view text) { return decode(base64, text); }

}  // namespace mote::crypto
