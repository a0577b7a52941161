#include "compiler/tinyc/literals.hpp"

#include <bit>
#include <charconv>
#include <cmath>

#include "kernel/base/unicode.hpp"

namespace mote::tinyc {
namespace {

constexpr std::uint32_t no_digit = 99;

std::uint32_t digit_value(char character) {
  if (character >= '0' && character <= '9') return character - '0';
  const char letter = static_cast<char>(character | ' ');
  return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : no_digit;
}

/// Takes up to `most` digits from the front. The value wraps.
std::uint32_t take_digits(std::string_view& text, std::uint32_t base, std::size_t most) {
  std::uint32_t value = 0;
  for (; most > 0 && !text.empty() && digit_value(text[0]) < base; --most, text.remove_prefix(1)) {
    value = value * base + digit_value(text[0]);
  }
  return value;
}

std::optional<float> read_float(std::string_view text) {
  if (std::string_view("fFlL").find(text.back()) != std::string_view::npos) text.remove_suffix(1);
  float value = 0;
  const auto [end, problem] = std::from_chars(text.begin(), text.end(), value);
  if (end != text.end()) return std::nullopt;
  if (problem != std::errc::result_out_of_range) return value;
  // It is too large or too small for a normal float. A long double tells which.
  long double wide = text.find('-') != std::string_view::npos ? 0 : HUGE_VALL;
  std::from_chars(text.begin(), text.end(), wide);
  return wide > 1 ? HUGE_VALF : static_cast<float>(wide);
}

/// `text` starts after the backslash.
void take_escape(std::string_view& text, std::string& bytes, const Token& token, Diagnostics& diagnostics) {
  const char letter = text[0];
  text.remove_prefix(1);
  const std::size_t before = text.size();
  switch (letter) {
    case 'n': bytes += '\n'; break;
    case 't': bytes += '\t'; break;
    case 'r': bytes += '\r'; break;
    case '0': bytes += '\0'; break;
    case '\n': break;
    case 'x': {
      const auto value = static_cast<char>(take_digits(text, 16, 2));
      bytes += text.size() < before ? value : letter;
      break;
    }
    case 'u': {
      std::string_view rest = text;
      const char32_t code_point = take_digits(rest, 16, 4);
      if (before - rest.size() < 4) {
        bytes += letter;
        break;
      }
      if (code_point >= 0xD800 && code_point <= 0xDFFF) {
        diagnostics.reject(token.position,
                           concat("'\\u", text.substr(0, 4), "' is half a character; write the character itself"));
      }
      append_utf8(bytes, code_point);
      text = rest;
      break;
    }
    default: bytes += letter;
  }
}

}  // namespace

Number read_number(const Token& token, Diagnostics& diagnostics) {
  std::string_view text = token.text;
  const char prefix = text.size() > 2 && text[0] == '0' ? static_cast<char>(text[1] | ' ') : '\0';
  std::uint32_t base = 10;
  if (prefix == 'x' || prefix == 'b') {
    base = prefix == 'x' ? 16 : 2;
    text.remove_prefix(2);
  }
  const std::size_t before = text.size();
  const std::uint32_t value = take_digits(text, base, before);
  if (text.size() < before && text.size() <= 3 && text.find_first_not_of("uUlL") == std::string_view::npos) {
    return {static_cast<std::int32_t>(value)};
  }
  const auto real = base == 10 ? read_float(token.text) : std::nullopt;
  if (!real) diagnostics.reject(token.position, concat(token.quoted(), " is no valid number"));
  if (std::isinf(*real))
    diagnostics.warning(token.position, "this number is too large for a float, and becomes infinity");
  return {std::bit_cast<std::int32_t>(*real), true};
}

std::int32_t read_character(const Token& token, Diagnostics& diagnostics) {
  const std::string bytes = read_string(token, diagnostics);
  if (bytes.size() == 1) return static_cast<unsigned char>(bytes[0]);
  const CodePoint character = bytes.empty() ? CodePoint{} : read_utf8(bytes);
  if (bytes.empty() || character.length != bytes.size()) {
    diagnostics.reject(token.position, "single quotes hold one character; write a string in double quotes");
  }
  return static_cast<std::int32_t>(character.value);
}

std::string read_string(const Token& token, Diagnostics& diagnostics) {
  std::string_view text = token.text.substr(1, token.text.size() - 2);
  std::string bytes;
  for (std::size_t escape = 0; (escape = text.find('\\')) != std::string_view::npos;) {
    bytes += text.substr(0, escape);
    text.remove_prefix(escape + 1);
    take_escape(text, bytes, token, diagnostics);
  }
  return bytes += text;
}

}  // namespace mote::tinyc
