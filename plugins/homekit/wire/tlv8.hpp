// TLV8: items of a type, a length and up to 255 bytes. A longer value is cut into items that follow each other.
#pragma once

#include <vector>

#include "wire/octets.hpp"

namespace mote::homekit {

class Tlv8 {
 public:
  /// Throws Malformed, as all that read do.
  static Tlv8 parse(View bytes);
  [[nodiscard]] Octets encode() const;

  Tlv8& add(std::uint8_t type, View value);
  /// In as few bytes as it needs.
  Tlv8& add_number(std::uint8_t type, std::uint64_t number);
  /// It stands between the entries of a list.
  Tlv8& add_separator() { return add(0xFF, ""); }

  /// The first of that type, which must be there.
  [[nodiscard]] const Octets& bytes(std::uint8_t type) const;
  /// It must have that size too.
  [[nodiscard]] const Octets& bytes(std::uint8_t type, std::size_t size) const;
  [[nodiscard]] std::uint64_t number(std::uint8_t type) const;
  [[nodiscard]] std::vector<View> all(std::uint8_t type) const;

 private:
  std::vector<std::pair<std::uint8_t, Octets>> items_;
};

}  // namespace mote::homekit
