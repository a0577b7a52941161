// Matter's cryptography (Core, chapter 3), all of which is OpenSSL's. A failure of the library throws a Failure.
#pragma once

#include <optional>

#include "pairing/secrets.hpp"
#include "wire/bytes.hpp"

namespace mote::matter {

inline constexpr std::size_t key_size = 16;
inline constexpr std::size_t hash_size = 32;
inline constexpr std::size_t point_size = 65;
inline constexpr std::size_t signature_size = 64;

Octets hmac(View key, View data);
Octets hkdf(View secret, View salt, View info, std::size_t size = key_size);
Octets pbkdf2(View password, View salt, std::uint32_t iterations, std::size_t size);

/// AES-CCM, with the tag at the end.
Octets seal(View key, View nonce, View header, View plain);
std::optional<Octets> unseal(View key, View nonce, View header, View sealed);

// Points of P-256 are uncompressed, and scalars have 32 bytes with the highest first. A point that is not on the curve
// is Malformed.

/// Of a number of any size.
Octets reduced_scalar(View number);
/// The generator's multiple, unless a point is given.
Octets multiply(View scalar, View point = {});
Octets add_points(View one, View other);
Octets negate_point(View point);

struct KeyPair {
  static KeyPair generate();
  static KeyPair of(View secret) { return {Octets(secret), multiply(secret)}; }

  /// ECDSA with SHA-256, as r and s.
  [[nodiscard]] Octets sign(View message) const;
  [[nodiscard]] Octets shared_secret(View other) const { return multiply(secret, other).substr(1, hash_size); }

  Octets secret;
  Octets point;
};

bool verify(View point, View message, View signature);

}  // namespace mote::matter
