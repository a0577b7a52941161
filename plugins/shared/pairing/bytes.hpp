// Bytes are kept in strings. Numbers have their lowest byte first, in Matter and in HomeKit.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/json.hpp"

namespace mote::pairing {

using Octets = std::string;
using View = std::string_view;

/// Input that does not have the form that it must.
struct Malformed : Failure {
  using Failure::Failure;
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

/// To that many bytes, of whole characters.
inline std::string shortened(View name, std::size_t longest) {
  std::size_t size = 0;
  while (size < name.size() && utf8_length(name.substr(size)) > 0 && size + utf8_length(name.substr(size)) <= longest)
    size += utf8_length(name.substr(size));
  return std::string(name.substr(0, size));
}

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

}  // namespace mote::pairing
