// Floats between text files and arrays. Programs also keep floats in int arrays, as their bit patterns.
#pragma once

#include <charconv>

#include "mote/cpp/arrays.hpp"

namespace mote::fs {

/// The number that the text starts with after any blanks, or 0.
inline float parse_float(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" +"), text.size()));
  double number = 0;
  std::from_chars(text.begin(), text.end(), number);
  return static_cast<float>(number);
}

inline bool holds_float_bits(const Array& array) { return mote_type_size(array.type()) == sizeof(float); }

inline float load_float(const Array& array, std::size_t index) {
  return holds_float_bits(array) ? std::bit_cast<float>(array.cell(index)) : to_float(array.element(index));
}

inline void store_float(const MutableArray& array, std::size_t index, float number) {
  array.set_cell(index, holds_float_bits(array) ? std::bit_cast<std::int32_t>(number) : mote_float_to_int(number));
}

}  // namespace mote::fs
