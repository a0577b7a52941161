// What controllers ask of characteristics, from a query or from JSON. These throw Malformed.
#pragma once

#include <compare>
#include <optional>
#include <variant>
#include <vector>

#include "wire/octets.hpp"

namespace mote::homekit {

/// Of a characteristic: its `aid` and `iid`.
struct Address {
  std::uint64_t accessory = 0;
  std::uint64_t instance = 0;

  auto operator<=>(const Address&) const = default;
};

/// What is told of a characteristic beside its value.
struct Details {
  bool metadata = false;
  bool permissions = false;
  bool type = false;
};

struct ReadRequest {
  static ReadRequest parse(View query);

  std::vector<Address> addresses;
  Details details;
  bool asks_for_events = false;
};

/// The first stands for any JSON that no characteristic here takes.
using Written = std::variant<std::monostate, bool, double>;

struct WriteRequest {
  struct Item {
    Address address;
    std::optional<Written> value;
    std::optional<bool> wants_events;
  };

  static WriteRequest parse(View json);

  std::vector<Item> items;
  /// With this it is a timed write.
  std::optional<std::uint64_t> transaction;
};

struct PrepareRequest {
  static PrepareRequest parse(View json);

  std::uint64_t transaction;
  Duration lifetime;
};

}  // namespace mote::homekit
