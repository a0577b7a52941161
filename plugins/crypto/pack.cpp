#include <openssl/crypto.h>

#include "builtins.hpp"

const mote_pack* mote_describe_pack() {
  using namespace mote::crypto;
  // OpenSSL's first user decides whether it cleans up at exit, when a thread of the pack net may still be inside it.
  ::OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  static const mote::Pack<> pack({.name = "crypto", .version = MOTE_VERSION},
                                 {aes_builtins(), digest_builtins(), rsa_builtins(), encoding_builtins()});
  return pack.description();
}
