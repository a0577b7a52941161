// All that lasts over a restart. docs/formats.md describes the file.
#pragma once

#include <map>

#include "wire/octets.hpp"

namespace mote::homekit {

struct Identity {
  static Identity generate();

  /// Six bytes in hex, with colons.
  std::string id;
  Octets private_key;
};

struct Pairing {
  Octets public_key;
  bool is_administrator = false;
};

/// An accessory as controllers know it.
struct Listing {
  std::string program;
  std::string name;
  std::int32_t type = 0;
  /// A bit for each of its type's variables that is bound.
  std::uint32_t bound = 0;
};

struct Records {
  /// The bridge itself has 1.
  static constexpr std::uint64_t first_accessory = 2;

  /// New ones for "". Throws a Failure.
  static Records decode(View file);
  [[nodiscard]] Octets encode() const;

  Identity identity;
  std::string setup_code;
  std::string setup_id;
  std::uint64_t failed_attempts = 0;
  /// By the controller's id.
  std::map<Octets, Pairing> pairings;

  /// Controllers fetch the accessories again when this changes.
  std::uint64_t configuration = 0;
  /// Of the accessories that have that number.
  Octets fingerprint;
  std::uint64_t next_accessory = first_accessory;
  std::map<std::uint64_t, Listing> listings;
};

}  // namespace mote::homekit
