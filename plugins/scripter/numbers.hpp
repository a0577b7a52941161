// Numbers as Scripter writes, reads and truncates them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "conventions.hpp"

namespace mote::scripter {

inline constexpr NumberFormat first_format{'0', '2', '.'};

/// Every part of the format must be set.
std::string number_text(double number, NumberFormat format);
/// With up to that many decimals, and no zeros at their end.
std::string short_text(double number, char decimals);
/// The shortest JSON that reads back as the same number.
std::string json_number_text(float number);

/// The decimal number that the text starts with, or 0.
float leading_number(std::string_view text);
/// The same for a value from outside, where ON and true are 1.
float state_number(std::string_view text);
/// Modulo 2^32; and 0 for what is not finite.
std::uint32_t to_unsigned(float number);

std::string_view trimmed(std::string_view text);
/// Takes what comes before the first of these characters, and that character.
std::string_view take_field(std::string_view& text, std::string_view separators);

}  // namespace mote::scripter
