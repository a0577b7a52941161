// Floats between text files and arrays. Programs also keep floats in int arrays, as their bit patterns.
#pragma once

#include "mote/cpp/arrays.hpp"
#include "mote/cpp/numbers.hpp"

namespace mote::fs {

inline bool holds_float_bits(const Array& array) { return mote_type_size(array.type()) == sizeof(float); }

inline float load_float(const Array& array, std::size_t index) {
  return holds_float_bits(array) ? std::bit_cast<float>(array.cell(index)) : to_float(array.element(index));
}

inline void store_float(const MutableArray& array, std::size_t index, float number) {
  array.set_cell(index, holds_float_bits(array) ? std::bit_cast<std::int32_t>(number) : mote_float_to_int(number));
}

}  // namespace mote::fs
