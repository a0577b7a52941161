// The server of SRP-6a (RFC 2945 and 5054) with the group of 3072 bits and SHA-512. Each step takes milliseconds.
#pragma once

#include <optional>

#include "wire/octets.hpp"

namespace mote::homekit {

class SrpServer {
 public:
  struct Agreement {
    Octets key;
    Octets proof;
  };

  SrpServer(View user, View password);

  [[nodiscard]] const Octets& salt() const { return salt_; }
  [[nodiscard]] const Octets& public_key() const { return public_key_; }
  /// Nothing unless the client has known the password.
  [[nodiscard]] std::optional<Agreement> agree(View client_key, View client_proof) const;

 private:
  Octets user_;
  Octets salt_;
  Octets verifier_;
  Octets private_key_;
  Octets public_key_;
};

}  // namespace mote::homekit
