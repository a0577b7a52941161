// How a device proves what product it is (Core, 6.2 and 6.3).
#pragma once

#include "crypto/primitives.hpp"

namespace mote::matter {

struct Attestation {
  /// For the test vendor, under a root and a declaration's signer that are forgotten at once.
  static Attestation for_development();
  /// From the contents of files, in DER or PEM but for the declaration. Throws a Failure.
  static Attestation of(View dac, View key, View pai, View declaration);

  std::uint16_t vendor = 0xFFF1;
  std::uint16_t product = 0x8000;
  Octets dac{};
  KeyPair key{};
  Octets pai{};
  Octets declaration{};
};

/// In the form of PKCS #10.
Octets signing_request(const KeyPair& key);

}  // namespace mote::matter
