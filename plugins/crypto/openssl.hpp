// What it takes to call libcrypto from C++.
#pragma once

#include <openssl/err.h>

#include <memory>
#include <string>

#include "mote/cpp/host.hpp"

namespace mote::crypto {

template <auto Free>
struct Deleter {
  void operator()(auto* object) const { Free(object); }
};

template <class Object, auto Free>
using Owned = std::unique_ptr<Object, Deleter<Free>>;

inline const unsigned char* octets(const std::string& bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}
inline unsigned char* octets(std::string& bytes) { return reinterpret_cast<unsigned char*>(bytes.data()); }

/// Warns of libcrypto's latest error. It also empties the thread's error queue, which other packs' TLS relies on.
inline void warn_of_failure(Call call, const std::string& operation) {
  const char* reason = ERR_reason_error_string(ERR_peek_last_error());
  ERR_clear_error();
  call.warn(operation + " failed: " + (reason ? reason : "libcrypto gives no reason"));
}

}  // namespace mote::crypto
