// Takes a descriptor's fields apart, as leniently as the firmware does.
#pragma once

#include <charconv>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace mote::sml {

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

inline std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

/// What is not there is not taken.
struct Scanner {
  [[nodiscard]] char peek() const { return rest.empty() ? '\0' : rest[0]; }
  void skip_blanks() { rest.remove_prefix(std::min(rest.find_first_not_of(" \t"), rest.size())); }

  bool take(std::string_view word) {
    const bool is_there = rest.starts_with(word);
    if (is_there) rest.remove_prefix(word.size());
    return is_there;
  }

  char letter() { return rest.empty() ? '\0' : std::exchange(rest, rest.substr(1))[0]; }

  /// Up to the separator, which is taken too; or all.
  std::string_view field(char separator = ',') {
    const std::size_t end = std::min(rest.find(separator), rest.size());
    return std::exchange(rest, rest.substr(std::min(end + 1, rest.size()))).substr(0, end);
  }

  template <class Number = int>
  std::optional<Number> integer(int base = 10) {
    return convert<Number>(base);
  }

  /// In decimal, perhaps with a sign, and without an exponent.
  std::optional<double> number() {
    Scanner digits = *this;
    const bool is_negative = digits.take("-");
    if (!is_negative) digits.take("+");
    if (!is_digit(digits.peek()) && digits.peek() != '.') return std::nullopt;
    const auto value = digits.convert<double>(std::chars_format::fixed);
    if (value) *this = digits;
    return value && is_negative ? -*value : value;
  }

  /// Two hex digits.
  std::optional<char> byte() {
    Scanner pair{rest.substr(0, 2)};
    const auto value = pair.rest.size() == 2 ? pair.integer<unsigned char>(16) : std::nullopt;
    if (!value || !pair.rest.empty()) return std::nullopt;
    rest.remove_prefix(2);
    return static_cast<char>(*value);
  }

  std::string bytes() {
    std::string all;
    while (const auto next = byte()) all += *next;
    return all;
  }

  template <class Number, class Form>
  std::optional<Number> convert(Form form) {
    Number value{};
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value, form);
    if (error != std::errc()) return std::nullopt;
    rest.remove_prefix(end - rest.data());
    return value;
  }

  std::string_view rest;
};

}  // namespace mote::sml
