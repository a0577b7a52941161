// Owning OpenSSL's objects.
#pragma once

#include <openssl/bn.h>
#include <openssl/err.h>

#include <memory>

#include "pairing/bytes.hpp"

namespace mote::pairing {

/// It may be null.
template <class Type>
std::unique_ptr<Type, void (*)(Type*)> owned(Type* object, void (*release)(Type*)) {
  return {object, release};
}

inline const unsigned char* bytes_in(View bytes) { return reinterpret_cast<const unsigned char*>(bytes.data()); }
inline unsigned char* room_in(Octets& bytes) { return reinterpret_cast<unsigned char*>(bytes.data()); }
inline int size_of(View bytes) { return static_cast<int>(bytes.size()); }

/// OpenSSL keeps its errors for the thread, where they would confuse the pack net's TLS.
inline bool succeeds(bool result) {
  if (!result) ::ERR_clear_error();
  return result;
}

inline void check(bool result) {
  if (!succeeds(result)) fail("OpenSSL has failed");
}

using BigNumber = std::unique_ptr<BIGNUM, void (*)(BIGNUM*)>;

/// From bytes with the highest first. It is treated as a secret.
inline BigNumber number_of(View bytes) {
  BigNumber number(::BN_bin2bn(bytes_in(bytes), size_of(bytes), nullptr), ::BN_clear_free);
  check(number != nullptr);
  ::BN_set_flags(number.get(), BN_FLG_CONSTTIME);
  return number;
}

/// With zeros in front.
inline Octets padded(const BIGNUM* number, int size) {
  Octets bytes(size, '\0');
  check(::BN_bn2binpad(number, room_in(bytes), size) == size);
  return bytes;
}

}  // namespace mote::pairing
