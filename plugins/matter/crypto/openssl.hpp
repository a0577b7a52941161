// Owning OpenSSL's objects.
#pragma once

#include <openssl/err.h>

#include <memory>

#include "wire/bytes.hpp"

namespace mote::matter {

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

}  // namespace mote::matter
