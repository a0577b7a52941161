// Writing the little of ASN.1 that certificates need. A Matter certificate is signed in this form, byte for byte.
#pragma once

#include <bit>

#include "wire/bytes.hpp"

namespace mote::matter::der {

enum Tag : std::uint8_t {
  boolean_tag = 0x01,
  integer_tag = 0x02,
  bit_string_tag = 0x03,
  octet_string_tag = 0x04,
  identifier_tag = 0x06,
  utf8_tag = 0x0C,
  printable_tag = 0x13,
  ia5_tag = 0x16,
  utc_time_tag = 0x17,
  generalized_time_tag = 0x18,
  sequence_tag = 0x30,
  set_tag = 0x31,
  implicit_tag = 0x80,
  explicit_tag = 0xA0,
};

inline Octets element(int tag, View content) {
  const std::size_t length_size = (std::bit_width(content.size()) + 7) / 8;
  const Octets length = content.size() < 0x80
                            ? big_endian(content.size(), 1)
                            : big_endian(0x80 | length_size, 1) + big_endian(content.size(), length_size);
  return concat(big_endian(tag, 1), length, content);
}

template <class... Parts>
Octets sequence(const Parts&... parts) {
  return element(sequence_tag, concat(parts...));
}

inline Octets set(View content) { return element(set_tag, content); }
inline Octets identifier(View content) { return element(identifier_tag, content); }
inline Octets octet_string(View content) { return element(octet_string_tag, content); }
inline Octets bit_string(View content, int unused_bits = 0) {
  return element(bit_string_tag, concat(big_endian(unused_bits, 1), content));
}

/// Of a number without a sign, with its highest byte first.
inline Octets integer(View magnitude) {
  while (magnitude.size() > 1 && magnitude[0] == '\0') magnitude.remove_prefix(1);
  return element(integer_tag, concat(Octets((magnitude[0] & 0x80) != 0 ? 1 : 0, '\0'), magnitude));
}
inline Octets integer(std::uint8_t number) { return integer(big_endian(number, 1)); }

/// Of the 64 bytes that Matter has for one.
inline Octets signature(View raw) { return sequence(integer(raw.substr(0, 32)), integer(raw.substr(32))); }
inline Octets ecdsa_with_sha256() { return sequence(identifier("\x2A\x86\x48\xCE\x3D\x04\x03\x02")); }

inline Octets public_key(View point) {
  return sequence(sequence(identifier("\x2A\x86\x48\xCE\x3D\x02\x01"), identifier("\x2A\x86\x48\xCE\x3D\x03\x01\x07")),
                  bit_string(point));
}

}  // namespace mote::matter::der
