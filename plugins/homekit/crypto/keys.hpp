// ChaCha20-Poly1305, Ed25519 and X25519, all OpenSSL's. A failure of the library throws a Failure.
#pragma once

#include <optional>

#include "pairing/secrets.hpp"
#include "wire/octets.hpp"

namespace mote::homekit {

/// Of every kind of key here. Any such bytes are a private key.
inline constexpr std::size_t key_size = 32;
inline constexpr std::size_t nonce_size = 8;
inline constexpr std::size_t tag_size = 16;

inline Octets hkdf(View secret, View salt, View info) { return derive_key(Hash::sha512, secret, salt, info, key_size); }

/// With the tag at the end.
Octets seal(View key, View nonce, View plain, View header = {});
std::optional<Octets> unseal(View key, View nonce, View sealed, View header = {});

namespace ed25519 {
Octets public_key(View private_key);
Octets sign(View private_key, View message);
bool verify(View public_key, View message, View signature);
}  // namespace ed25519

namespace x25519 {
Octets public_key(View private_key);
/// Throws Malformed for a key that would make the secret zero.
Octets shared_secret(View private_key, View other);
}  // namespace x25519

}  // namespace mote::homekit
