// What lasts over restarts: the fabrics with their keys and tables, and the node's own values. docs/formats.md has the
// form.
#pragma once

#include <array>

#include "crypto/certificate.hpp"
#include "crypto/primitives.hpp"
#include "transport/exchange.hpp"

namespace mote::matter {

inline constexpr std::size_t most_fabrics = 16;

struct Credentials {
  Octets root;
  Octets intermediate;
  Octets certificate;
  KeyPair key;
  Identity identity;
};

struct Fabric {
  /// The lists of a fabric, whose entries are as the clusters have them on the wire.
  enum Table : std::uint8_t { access_entries, key_sets, key_map, groups, scenes, table_count };

  [[nodiscard]] const Identity& identity() const { return credentials.identity; }
  [[nodiscard]] Octets compressed_id() const;
  [[nodiscard]] Octets protection_key() const;

  FabricIndex index = 0;
  Credentials credentials;
  Octets epoch_key{};  // of the identity protection key
  std::uint16_t vendor = 0;
  std::string label{};
  std::array<std::vector<Value>, table_count> tables{};

  // Until commissioning is complete.
  bool is_pending = false;
  std::optional<Credentials> replaced{};
  /// What counts as saved while a write in several messages has yet to end.
  std::optional<std::vector<Value>> settled_access{};
};

class Store {
 public:
  /// From what was saved, or afresh for "". Throws a Failure.
  Store(Platform& platform, View saved);
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  ~Store() = default;

  /// Null for 0, and for one that has gone.
  Fabric* find(FabricIndex index);
  /// One that has not been used lately.
  FabricIndex new_index();

  /// For after a change. It is saved soon.
  void touch();
  /// For one that is frequent and matters little. It is saved within a minute.
  void touch_lightly();
  [[nodiscard]] std::uint64_t touches() const { return touches_; }
  /// Saves now what has changed. False if that fails.
  bool flush();

  std::uint32_t passcode = 0;
  std::uint16_t discriminator = 0;
  std::string unique_id;
  std::uint32_t boots = 0;
  std::map<FabricIndex, Fabric> fabrics;
  /// Attributes that controllers have written, and the numbers of endpoints.
  std::map<std::string, Value> values;

 private:
  void read(const Value& saved);

  Platform& platform_;
  FabricIndex last_index_ = 0;
  Octets saved_;
  bool is_changed_ = false;
  std::uint64_t touches_ = 0;
  Alarm saving_{platform_, [this] { flush(); }};
};

}  // namespace mote::matter
