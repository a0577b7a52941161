#pragma once

#include "mote/pack.hpp"

namespace mote::crypto {

BuiltinTable aes_builtins();
BuiltinTable digest_builtins();
BuiltinTable encoding_builtins();
BuiltinTable rsa_builtins();

}  // namespace mote::crypto
