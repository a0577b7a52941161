// Random numbers, hashes and derived keys, all OpenSSL's. A failure of the library throws a Failure.
#pragma once

#include "pairing/bytes.hpp"

namespace mote::pairing {

Octets random_bytes(std::size_t count);

template <class Number>
Number random_number() {
  const Octets bytes = random_bytes(sizeof(Number));
  return Cursor{bytes}.number<Number>();
}

enum class Hash : std::uint8_t { sha256, sha512 };

Octets sha256(View data);
Octets sha512(View data);
/// HKDF (RFC 5869).
Octets derive_key(Hash hash, View secret, View salt, View info, std::size_t size);
/// In a time that does not tell where they differ.
bool is_same_secret(View one, View other);

}  // namespace mote::pairing
