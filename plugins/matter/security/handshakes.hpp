// The responder's side of PASE, which proves a passcode, and of CASE, which proves certificates (Core, 4.14).
#pragma once

#include <set>

#include "security/commissioning.hpp"

namespace mote::matter {

// Of Matter 1.4.
inline constexpr std::uint32_t specification_version = 0x0104'0000;
inline constexpr std::uint16_t data_model_revision = 18;
inline constexpr std::uint16_t interaction_revision = 12;

struct Handshakes {
  /// Null unless the message begins one.
  std::unique_ptr<Conversation> greet(const Message& first);

  Platform& platform;
  Store& store;
  Sessions& sessions;
  Commissioning& commissioning;

  bool is_proving_passcode = false;
  /// The initiators' random numbers of those under way. An eavesdropper can only repeat one.
  std::set<Octets> randoms{};
};

}  // namespace mote::matter
