// The device's side of SPAKE2+ (Core, 3.10).
#pragma once

#include "crypto/primitives.hpp"

namespace mote::matter {

/// What a device knows in place of a passcode.
struct Verifier {
  static Verifier of(std::uint32_t passcode) {
    constexpr std::uint32_t iterations = 1000;
    constexpr std::size_t half = 40;
    const Octets salt = random_bytes(hash_size);
    const Octets both = pbkdf2(little_endian(passcode, 4), salt, iterations, 2 * half);
    return {reduced_scalar(both.substr(0, half)), multiply(reduced_scalar(both.substr(half))), salt, iterations};
  }

  Octets w0;
  Octets point;  // L
  Octets salt;
  std::uint32_t iterations;
};

struct Spake {
  /// Answers the prover's share. Throws Malformed if that is no point.
  Spake(const Verifier& verifier, View context, View prover_share) {
    constexpr View m =
        "\x02\x88\x6E\x2F\x97\xAC\xE4\x6E\x55\xBA\x9D\xD7\x24\x25\x79\xF2\x99"
        "\x3B\x64\xE1\x6E\xF3\xDC\xAB\x95\xAF\xD4\x97\x33\x3D\x8F\xA1\x2F";
    constexpr View n =
        "\x03\xD8\xBB\xD6\xC6\x39\xC6\x29\x37\xB0\x4D\x99\x7F\x38\xC3\x77\x07"
        "\x19\xC6\x29\xD7\x01\x4D\x49\xA2\x4B\x4F\x98\xBA\xA1\x29\x2B\x49";
    const KeyPair own = KeyPair::generate();
    share = add_points(own.point, multiply(verifier.w0, n));
    const Octets z = multiply(own.secret, add_points(prover_share, negate_point(multiply(verifier.w0, m))));
    Octets transcript;
    for (const Octets& part : {sha256(context), Octets(), Octets(), multiply("\1", m), multiply("\1", n),
                               Octets(prover_share), share, z, multiply(own.secret, verifier.point), verifier.w0})
      transcript += little_endian(part.size(), 8) + part;
    const Octets hash = sha256(transcript);
    const Octets keys = hkdf(hash.substr(0, key_size), "", "ConfirmationKeys", 2 * key_size);
    expected = hmac(keys.substr(0, key_size), share);
    confirmation = hmac(keys.substr(key_size), prover_share);
    secret = hash.substr(key_size);
  }

  Octets share;
  Octets confirmation;
  Octets expected;  // the prover's confirmation
  Octets secret;
};

}  // namespace mote::matter
