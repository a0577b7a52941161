// Bytes are kept in strings. Matter's numbers have their lowest byte first.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "mote/cpp/failure.hpp"

namespace mote::matter {

using Octets = std::string;
using View = std::string_view;

/// Input that does not have the form that it must.
struct Malformed : Failure {
  using Failure::Failure;
};

/// It has the form, but is too large or too small.
struct OutOfRange : Malformed {
  using Malformed::Malformed;
};

inline Octets little_endian(std::uint64_t number, std::size_t size) {
  Octets bytes(size, '\0');
  for (std::size_t index = 0; index < size; ++index) bytes[index] = static_cast<char>(number >> 8 * index);
  return bytes;
}

inline Octets big_endian(std::uint64_t number, std::size_t size) {
  Octets bytes = little_endian(number, size);
  std::reverse(bytes.begin(), bytes.end());
  return bytes;
}

/// In capitals.
inline std::string hex_of(View bytes) {
  constexpr View digits = "0123456789ABCDEF";
  std::string text;
  for (const char byte : bytes) (text += digits[byte >> 4 & 15]) += digits[byte & 15];
  return text;
}
inline std::string hex_of(std::uint64_t number, std::size_t size) { return hex_of(big_endian(number, size)); }

struct Cursor {
  View take(std::uint64_t count) {
    if (count > rest.size()) throw Malformed("it is cut short");
    return std::exchange(rest, rest.substr(count)).substr(0, count);
  }

  template <class Number = std::uint64_t>
  Number number(std::size_t size = sizeof(Number)) {
    const View bytes = take(size);
    std::uint64_t result = 0;
    for (std::size_t index = 0; index < size; ++index)
      result |= std::uint64_t{static_cast<std::uint8_t>(bytes[index])} << 8 * index;
    return static_cast<Number>(result);
  }

  View rest;
};

}  // namespace mote::matter
