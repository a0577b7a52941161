// The CRCs of meters' protocols, by their names in the usual catalogue.
#pragma once

#include "reading/numbers.hpp"

namespace mote::sml {

/// The polynomials, with their lowest bit first.
inline constexpr std::uint16_t ccitt_polynomial = 0x8408;
inline constexpr std::uint16_t ibm_polynomial = 0xA001;

constexpr std::uint16_t shift_bit(std::uint16_t crc, std::uint16_t polynomial) {
  return crc >> 1 ^ ((crc & 1) != 0 ? polynomial : 0);
}

template <std::uint16_t Polynomial>
std::uint16_t reflected_crc(std::uint16_t crc, std::string_view bytes) {
  // For a byte that has this many bytes after it, so that four are taken at once.
  static constexpr auto tables = [] {
    std::array<std::array<std::uint16_t, 256>, 4> entries{};
    for (std::size_t byte = 0; byte < 256; ++byte) {
      auto value = static_cast<std::uint16_t>(byte);
      for (auto& table : entries) {
        for (int bit = 0; bit < 8; ++bit) value = shift_bit(value, Polynomial);
        table[byte] = value;
      }
    }
    return entries;
  }();
  const auto entry = [](std::size_t after, int byte) { return tables[after][static_cast<std::uint8_t>(byte)]; };
  for (; bytes.size() >= 4; bytes.remove_prefix(4))
    crc = entry(3, crc ^ bytes[0]) ^ entry(2, crc >> 8 ^ bytes[1]) ^ entry(1, bytes[2]) ^ entry(0, bytes[3]);
  for (const char byte : bytes) crc = crc >> 8 ^ entry(0, crc ^ byte);
  return crc;
}

inline std::uint16_t crc_x25(std::string_view bytes) { return ~reflected_crc<ccitt_polynomial>(0xFFFF, bytes); }
inline std::uint16_t crc_kermit(std::string_view bytes) { return reflected_crc<ccitt_polynomial>(0, bytes); }
inline std::uint16_t crc_arc(std::string_view bytes) { return reflected_crc<ibm_polynomial>(0, bytes); }
inline std::uint16_t crc_modbus(std::string_view bytes) { return reflected_crc<ibm_polynomial>(0xFFFF, bytes); }

inline std::uint16_t crc_xmodem(std::string_view bytes) {
  std::uint16_t crc = 0;
  for (const char byte : bytes) {
    crc ^= static_cast<std::uint8_t>(byte) << 8;
    for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ ((crc & 0x8000) != 0 ? 0x1021 : 0);
  }
  return crc;
}

inline std::uint16_t swapped(std::uint16_t word) { return word << 8 | word >> 8; }
inline std::string low_byte_first(std::uint16_t word) { return big_endian_bytes(swapped(word), 2); }

/// Whether the last two bytes are the CRC of those before them, the low one first.
inline bool ends_with_crc(std::string_view bytes, std::uint16_t (*crc)(std::string_view)) {
  return bytes.size() >= 2 && bytes.ends_with(low_byte_first(crc(bytes.substr(0, bytes.size() - 2))));
}

}  // namespace mote::sml
