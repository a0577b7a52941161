// Renders printf formats as programs expect them. It differs from C in that a plain %f has two decimals, %f rounds
// exact halves away from zero, NaN and infinity are `null`, and numbers are converted to suit their conversion.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>

#include "mote/cpp/arrays.hpp"
#include "mote/cpp/conversion.hpp"

namespace mote {

/// Collects formatted text, and drops what goes beyond its capacity. The text is kept apart from the program's arrays,
/// so the array that is to receive it may be among the values. Ordinary lengths need no allocation.
class Formatter {
 public:
  explicit Formatter(std::size_t capacity) : capacity_(capacity), room_(std::min(capacity, inline_.size())) {}
  Formatter(const Formatter&) = delete;
  Formatter& operator=(const Formatter&) = delete;

  [[nodiscard]] std::string_view text() const { return {data_, length_}; }

  /// Conversions beyond the last value are text.
  [[gnu::noinline, gnu::flatten]] Formatter& format(std::string_view format, std::span<const mote_value> values) {
    const mote_value* next = values.data();
    scan_format(
        format, values.size(), [this](std::string_view text) { append(text); },
        [&](const Conversion& conversion) { convert(conversion, *next++); });
    return *this;
  }

  Formatter& append(std::string_view text) {
    if (text.empty()) return *this;
    const std::span<char> space = extend(text.size());
    if (text.size() > longest_short_copy) {
      std::memcpy(space.data(), text.data(), space.size());
    } else {
      for (std::size_t index = 0; index < space.size(); ++index) space[index] = text[index];
    }
    return *this;
  }

  /// As %.Nf does.
  Formatter& append(float value, int decimals) {
    convert({.precision = std::clamp(decimals, 0, Conversion::longest_field), .letter = 'f'}, make_value(value));
    return *this;
  }

 private:
  /// What a conversion yields, in order, before it is padded to its width.
  struct Field {
    std::string_view prefix = {};
    std::size_t leading_zeros = 0;
    std::string_view body = {};
    std::size_t trailing_zeros = 0;
    bool pads_with_zeros = false;
  };

  /// Most pieces are a few characters, which a loop copies in less time than a call takes.
  static constexpr std::size_t longest_short_copy = 8;
  /// A float has 24 significant bits and 5^12 has 28, so their product with any of these is exact in a double.
  static constexpr std::array<double, 13> powers_of_ten{1e0, 1e1, 1e2, 1e3,  1e4,  1e5, 1e6,
                                                        1e7, 1e8, 1e9, 1e10, 1e11, 1e12};
  /// The smallest float is 2^-149, and the largest is below 10^39.
  static constexpr std::size_t most_decimals = 149;
  static constexpr std::size_t most_whole_digits = 39;

  [[gnu::noinline]] void convert(const Conversion& conversion, const mote_value& value) {
    if (value.is_array) return convert_text(conversion, Array(value));
    switch (conversion.letter) {
      case 'f':
      case 'F':
      case 'e':
      case 'E':
      case 'g':
      case 'G': return convert_float(conversion, to_float(value));
      case 'c': {
        const auto character = static_cast<char>(to_int(value));
        return pad(conversion, {.body = {&character, 1}});
      }
      case 'u': return convert_unsigned(conversion, to_int(value), 10);
      case 'o': return convert_unsigned(conversion, to_int(value), 8);
      case 'x':
      case 'X': return convert_unsigned(conversion, to_int(value), 16);
      default: return convert_signed(conversion, to_int(value));
    }
  }

  void convert_text(const Conversion& conversion, const Array& array) {
    std::string storage;
    const std::size_t longest = conversion.precision < 0 ? std::string_view::npos : conversion.precision;
    pad(conversion, {.body = array.text(storage).substr(0, longest)});
  }

  void convert_signed(const Conversion& conversion, std::int32_t value) {
    std::array<char, 10> digits;
    const auto bits = static_cast<std::uint32_t>(value);
    const char* end = std::to_chars(digits.begin(), digits.end(), value < 0 ? 0 - bits : bits).ptr;
    Field field = integer_field(conversion, {digits.begin(), end});
    field.prefix = sign(conversion, value < 0);
    pad(conversion, field);
  }

  void convert_unsigned(const Conversion& conversion, std::uint32_t value, int base) {
    std::array<char, 11> digits;
    char* end = std::to_chars(digits.begin(), digits.end(), value, base).ptr;
    const bool upper_case = conversion.letter == 'X';
    if (upper_case) {
      for (char& digit : std::span(digits.begin(), end)) digit = digit >= 'a' ? digit - 'a' + 'A' : digit;
    }
    Field field = integer_field(conversion, {digits.begin(), end});
    if (conversion.alternate && base == 16 && value != 0) field.prefix = upper_case ? "0X" : "0x";
    if (conversion.alternate && base == 8 && field.leading_zeros == 0 && field.body != "0") field.leading_zeros = 1;
    pad(conversion, field);
  }

  static Field integer_field(const Conversion& conversion, std::string_view digits) {
    if (conversion.precision < 0) return {.body = digits, .pads_with_zeros = conversion.zero};
    if (conversion.precision == 0 && digits == "0") return {};
    return {.leading_zeros = shortfall(digits.size(), conversion.precision), .body = digits};
  }

  void convert_float(const Conversion& conversion, float value) {
    if (!std::isfinite(value)) return pad(conversion, {.body = "null"});
    const Field field{.prefix = sign(conversion, value < 0), .pads_with_zeros = conversion.zero};
    const double magnitude = std::fabs(value);
    if (conversion.letter != 'f' && conversion.letter != 'F') return convert_as_in_c(conversion, field, magnitude);

    const std::size_t decimals = conversion.precision < 0 ? 2 : conversion.precision;
    if (decimals < powers_of_ten.size() && magnitude * powers_of_ten[decimals] < 0x1p63) {
      convert_by_scaling(conversion, field, magnitude, decimals);
    } else {
      convert_by_expansion(conversion, field, magnitude, decimals);
    }
  }

  void convert_by_scaling(const Conversion& conversion, Field field, double magnitude, std::size_t decimals) {
    const double scaled = magnitude * powers_of_ten[decimals];
    auto units = static_cast<std::uint64_t>(scaled);
    if (scaled - static_cast<double>(units) >= 0.5) ++units;

    std::array<char, 24> digits;
    char* first = digits.end();
    const auto take_digit = [&] {
      *--first = static_cast<char>('0' + units % 10);
      units /= 10;
    };
    for (std::size_t count = 0; count < decimals; ++count) take_digit();
    if (decimals > 0 || conversion.alternate) *--first = '.';
    take_digit();
    while (units != 0) take_digit();
    field.body = {first, digits.end()};
    pad(conversion, field);
  }

  /// Writes out every digit of the float, so that the first one to be dropped decides the rounding.
  [[gnu::cold, gnu::noinline]] void convert_by_expansion(const Conversion& conversion, Field field, double magnitude,
                                                         std::size_t decimals) {
    std::array<char, 1 + most_whole_digits + 1 + most_decimals> digits{'0'};  // The first takes a carry.
    char* end = std::to_chars(digits.begin() + 1, digits.end(), magnitude, std::chars_format::fixed, most_decimals).ptr;
    if (decimals < most_decimals) {
      end -= most_decimals - decimals;
      bool carry = *end >= '5';
      for (char* digit = end; carry;) {
        if (*--digit == '.') continue;
        carry = *digit == '9';
        *digit = carry ? '0' : *digit + 1;
      }
    }
    if (decimals == 0 && !conversion.alternate) --end;
    field.body = {digits.begin() + (digits.front() == '0' ? 1 : 0), end};
    field.trailing_zeros = shortfall(most_decimals, decimals);
    pad(conversion, field);
  }

  [[gnu::cold, gnu::noinline]] void convert_as_in_c(const Conversion& conversion, Field field, double magnitude) {
    const std::string format = std::string(conversion.alternate ? "%#.*" : "%.*") + conversion.letter;
    const int precision = conversion.precision < 0 ? 6 : conversion.precision;
    std::string digits(precision + sizeof "0.e+00", '\0');
    digits.resize(std::max(std::snprintf(digits.data(), digits.size() + 1, format.c_str(), precision, magnitude), 0));
    field.body = digits;
    pad(conversion, field);
  }

  static std::string_view sign(const Conversion& conversion, bool negative) {
    if (negative) return "-";
    if (conversion.plus) return "+";
    return conversion.space ? " " : "";
  }

  static std::size_t shortfall(std::size_t length, std::size_t wanted) { return wanted > length ? wanted - length : 0; }

  [[gnu::always_inline]] void pad(const Conversion& conversion, const Field& field) {
    if (conversion.width > 0 || field.leading_zeros > 0 || field.trailing_zeros > 0 || !field.prefix.empty()) {
      return append_all_parts(conversion, field);
    }
    append(field.body);
  }

  [[gnu::noinline]] void append_all_parts(const Conversion& conversion, const Field& field) {
    const std::size_t length = field.prefix.size() + field.leading_zeros + field.body.size() + field.trailing_zeros;
    const std::size_t padding = shortfall(length, conversion.width);
    const std::size_t zeros = !conversion.left && field.pads_with_zeros ? padding : 0;
    if (!conversion.left) repeat(' ', padding - zeros);
    append(field.prefix);
    repeat('0', zeros + field.leading_zeros);
    append(field.body);
    repeat('0', field.trailing_zeros);
    if (conversion.left) repeat(' ', padding);
  }

  void repeat(char character, std::size_t count) {
    if (count == 0) return;
    const std::span<char> space = extend(count);
    std::memset(space.data(), character, space.size());
  }

  /// Lengthens the text by as much of `count` as the capacity allows, and returns the new part.
  std::span<char> extend(std::size_t count) {
    if (count > room_ - length_) count = make_room(count);
    length_ += count;
    return {data_ + length_ - count, count};
  }

  [[gnu::cold, gnu::noinline]] std::size_t make_room(std::size_t count) {
    if (room_ < capacity_) {
      if (allocated_.empty()) allocated_ = text();
      room_ = std::min(capacity_, std::max(length_ + count, 2 * room_));
      allocated_.resize(room_);
      data_ = allocated_.data();
    }
    return std::min(count, room_ - length_);
  }

  std::array<char, 512> inline_;
  std::string allocated_;
  char* data_ = inline_.data();
  std::size_t length_ = 0;
  std::size_t capacity_;
  std::size_t room_;  // the size of `data_`, as far as the capacity lets it be used
};

}  // namespace mote
