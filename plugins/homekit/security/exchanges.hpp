// The messages of pair-setup and pair-verify, M1 and so on. These touch nothing but their arguments, so any thread may
// run them. They throw Malformed.
#pragma once

#include "crypto/srp.hpp"
#include "security/records.hpp"
#include "wire/tlv8.hpp"

namespace mote::homekit {

namespace item {
enum : std::uint8_t {
  method = 0,
  identifier = 1,
  salt = 2,
  public_key = 3,
  proof = 4,
  encrypted = 5,
  state = 6,
  error = 7,
  signature = 10,
  permissions = 11
};
}  // namespace item

enum class PairingError : std::uint8_t {
  unknown = 1,
  authentication = 2,
  max_peers = 4,
  max_tries = 5,
  unavailable = 6,
  busy = 7
};

inline Tlv8 message(std::uint64_t state) { return Tlv8().add_number(item::state, state); }
inline Tlv8 refusal(std::uint64_t state, PairingError error) {
  return message(state).add_number(item::error, static_cast<std::uint8_t>(error));
}

/// A controller's, which has from 1 to 64 bytes.
const Octets& identifier_in(const Tlv8& items);

/// A controller that knows the setup code and the accessory tell each other their lasting keys.
class PairSetup {
 public:
  struct Outcome {
    Octets controller;
    Octets public_key;
    Tlv8 reply;
  };

  /// Gives M2.
  Tlv8 begin(View code);
  /// Gives M4 for M3, if the code is right.
  std::optional<Tlv8> check_code(const Tlv8& request);
  [[nodiscard]] bool has_agreed() const { return !key_.empty(); }
  /// Gives M6 for M5, if that is authentic.
  [[nodiscard]] std::optional<Outcome> exchange_keys(const Tlv8& request, const Identity& own) const;

 private:
  std::optional<SrpServer> srp_;
  Octets key_;
};

/// Both prove that they have those keys, and agree on a secret for one session.
class PairVerify {
 public:
  /// Gives M2 for M1.
  Tlv8 begin(const Tlv8& request, const Identity& own);
  /// The controller that M3 is proven to be from.
  [[nodiscard]] std::optional<Octets> identify(const Tlv8& request, const std::map<Octets, Pairing>& pairings) const;
  [[nodiscard]] const Octets& secret() const { return secret_; }

 private:
  [[nodiscard]] Octets key() const;

  Octets own_key_;
  Octets other_key_;
  Octets secret_;
};

}  // namespace mote::homekit
