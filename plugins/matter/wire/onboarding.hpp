// The codes that a user gives a controller (Core, 5.1).
#pragma once

#include <array>

#include "wire/bytes.hpp"

namespace mote::matter {

inline bool is_valid_passcode(std::int64_t passcode) {
  return passcode > 0 && passcode < 99'999'999 && passcode % 11'111'111 != 0 && passcode != 12'345'678 &&
         passcode != 87'654'321;
}

/// Verhoeff's, which multiplies in the dihedral group of order 10.
inline char check_digit(View digits) {
  constexpr std::array permutation{1, 5, 7, 6, 2, 8, 3, 0, 9, 4};
  int product = 0;
  for (std::size_t place = 1; place <= digits.size(); ++place) {
    int digit = digits[digits.size() - place] - '0';
    for (std::size_t turn = 0; turn < place % 8; ++turn) digit = permutation.at(digit);
    product = (product < 5 ? product + digit : product - digit + 10) % 5 + ((product < 5) == (digit < 5) ? 0 : 5);
  }
  return static_cast<char>('0' + (product < 5 ? (5 - product) % 5 : product));
}

struct Onboarding {
  [[nodiscard]] std::string manual_code() const {
    const auto padded = [](std::uint32_t number, std::uint32_t beyond) {
      return std::to_string(beyond + number).substr(1);
    };
    const std::string digits =
        concat(discriminator >> 10, padded((discriminator & 0x300) << 6 | (passcode & 0x3FFF), 100'000),
               padded(passcode >> 14, 10'000));
    return digits + check_digit(digits);
  }

  /// For a device that is on the network already.
  [[nodiscard]] std::string qr_text() const {
    constexpr View alphabet = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-.";
    constexpr std::uint64_t on_network = 4;
    const Octets packed = little_endian(std::uint64_t{vendor} << 3 | std::uint64_t{product} << 19 | on_network << 37 |
                                            std::uint64_t{discriminator} << 45 | std::uint64_t{passcode} << 57,
                                        8) +
                          little_endian(passcode >> 7, 3);
    std::string text = "MT:";
    for (Cursor cursor{packed}; !cursor.rest.empty();) {
      const std::size_t size = std::min<std::size_t>(cursor.rest.size(), 3);
      std::uint64_t chunk = cursor.number(size);
      for (std::size_t count = 0; count < size + 2; ++count, chunk /= alphabet.size())
        text += alphabet[chunk % alphabet.size()];
    }
    return text;
  }

  std::uint16_t vendor;
  std::uint16_t product;
  std::uint16_t discriminator;
  std::uint32_t passcode;
};

}  // namespace mote::matter
