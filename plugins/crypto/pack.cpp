#include "builtins.hpp"

const mote_pack* mote_describe_pack() {
  using namespace mote::crypto;
  static const mote::Pack<> pack({.name = "crypto", .version = MOTE_VERSION},
                                 {aes_builtins(), digest_builtins(), rsa_builtins(), encoding_builtins()});
  return pack.description();
}
