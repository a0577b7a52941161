// The syntax of printf formats. Compilers check formats with it and packs render them, so the two always agree.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>

namespace mote {

struct Conversion {
  /// Widths and precisions are cut to this, so that a format cannot ask for gigabytes.
  static constexpr int longest_field = 65535;

  bool left = false;       // -
  bool plus = false;       // +
  bool space = false;      // a blank
  bool alternate = false;  // #
  bool zero = false;       // 0
  int width = 0;
  int precision = -1;
  char letter = 0;
  std::size_t length = 0;  // in the format, with the percent sign

  [[nodiscard]] constexpr bool takes_text() const { return letter == 's'; }
};

/// Reads the conversion that `text` starts with. Gives nothing for `%%`, and for a percent sign that is only text.
constexpr std::optional<Conversion> parse_conversion(std::string_view text) {
  Conversion conversion;
  std::size_t at = 1;
  const auto next = [&] { return at < text.size() ? text[at] : '\0'; };
  const auto flag = [&](char character, bool& member) { return next() == character && (member = true); };
  const auto number = [&] {
    int value = 0;
    for (; next() >= '0' && next() <= '9'; ++at) value = std::min(value * 10 + next() - '0', Conversion::longest_field);
    return value;
  };

  while (flag('-', conversion.left) || flag('+', conversion.plus) || flag(' ', conversion.space) ||
         flag('#', conversion.alternate) || flag('0', conversion.zero)) {
    ++at;
  }
  conversion.width = number();
  if (next() == '.') {
    ++at;
    conversion.precision = number();
  }
  while (next() == 'l' || next() == 'h') ++at;
  conversion.letter = next();
  conversion.length = at + 1;
  for (const char letter : std::string_view("dfsiuxXocFeEgG")) {
    if (letter == conversion.letter) return conversion;
  }
  return std::nullopt;
}

/// Splits a format into text and conversions. After `limit` conversions the rest is text, in which `%%` is still `%`.
template <class OnText, class OnConversion>
constexpr void scan_format(std::string_view format, std::size_t limit, OnText on_text, OnConversion on_conversion) {
  for (std::size_t percent = 0; (percent = format.find('%')) != std::string_view::npos;) {
    const auto conversion = limit > 0 ? parse_conversion(format.substr(percent)) : std::nullopt;
    if (conversion) {
      on_text(format.substr(0, percent));
      on_conversion(*conversion);
      --limit;
      format.remove_prefix(percent + conversion->length);
    } else {
      on_text(format.substr(0, percent + 1));
      format.remove_prefix(percent + (format.substr(percent).starts_with("%%") ? 2 : 1));
    }
  }
  on_text(format);
}

}  // namespace mote
