// The kinds of characteristic that Apple has defined, and the accessories that programs can make of them.
#pragma once

#include <span>

#include "wire/octets.hpp"

namespace mote::homekit {

/// A kind of characteristic.
struct Trait {
  enum class Format : std::uint8_t { boolean, byte, integer, real, text };
  enum Permission : std::uint8_t { readable = 1, writable = 2, notifies = 4 };

  [[nodiscard]] bool is(Permission permission) const { return (permissions & permission) != 0; }
  /// The nearest value that it can have, to one that is not NaN.
  [[nodiscard]] float nearest(float value) const;

  View name;
  /// The short form of its UUID.
  View type;
  Format format;
  int permissions;
  float least = 0;
  float most = 1;
  View unit{};
  /// 0 if any value will do.
  int steps_per_unit = 1;
};

struct Profile {
  struct Member {
    Trait trait;
    /// Its rank among the accessory's variables.
    std::size_t variable;
    /// One that is not is left out unless its variable is bound.
    bool is_required = true;
  };

  [[nodiscard]] std::size_t variable_count() const { return members.back().variable + 1; }

  View service;
  std::span<const Member> members;
};

/// The values of the constants HK_TEMPERATURE and so on.
namespace accessory_type {
enum : std::int32_t { temperature = 1, humidity, light_sensor, battery, contact, plain_switch, outlet, light };
}

/// Null for a number that is no type.
const Profile* profile_of(std::int32_t type);

}  // namespace mote::homekit
