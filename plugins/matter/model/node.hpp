// The data model: endpoints with clusters, and those with attributes, commands and events (Core, chapter 7).
#pragma once

#include <deque>

#include "model/ids.hpp"
#include "security/store.hpp"

namespace mote::matter {

/// Thrown for an interaction's status other than success.
struct Refusal : Failure {
  explicit Refusal(Status general, std::optional<std::uint8_t> specific = {})
      : Failure("it is refused"), status(general), cluster_status(specific) {}

  Status status;
  std::optional<std::uint8_t> cluster_status;
};

/// The first ten are those of matterAttr.
enum class Type : std::uint8_t { boolean, u8, u16, u32, u64, enum8, s16, s32, s64, real, energy, text, other };

struct Attribute {
  enum Flag : std::uint8_t {
    nullable = 1 << 0,
    stored = 1 << 1,  // what a controller sets lasts over restarts
    optional = 1 << 2,
    by_fabric = 1 << 3,
    claimed = 1 << 4,  // a program has declared it
  };

  /// What a program's number is as this type. One out of range is null where that may be, and else the nearest.
  [[nodiscard]] Value from_number(double number) const;
  /// 0 for null.
  [[nodiscard]] double number() const;
  /// What a controller has written. Throws Malformed.
  [[nodiscard]] Value checked(const Value& written) const;

  Type type = Type::other;
  Value value{};
  std::uint8_t flags = 0;
  Privilege to_write = Privilege::none;
  /// Within the type's own. Of a text, its length.
  std::int64_t least = INT64_MIN;
  std::int64_t most = INT64_MAX;
  Privilege to_read = Privilege::view;
  /// A bit for each member of an entry that other fabrics may not see.
  std::uint32_t sensitive = 0;
  /// In place of `value`.
  std::function<Value(const Subject&)> compute{};
  /// In place of setting it. A list may get one entry to append.
  std::function<void(const Subject&, const Value& written, bool appends)> write{};
  std::uint64_t changed_at = 0;
};

struct Command {
  enum Flag : std::uint8_t { timed = 1 << 0, by_fabric = 1 << 1 };
  /// Gives the response's fields, or an absent value. The session is null for a scenario's.
  using Run = std::function<Value(const Value& fields, Subject& subject, Session* session)>;

  Run run;
  Privilege privilege = Privilege::operate;
  std::optional<Id> response{};
  std::uint8_t flags = 0;
};

class Endpoint;

/// What a cluster keeps besides its attributes.
struct Behaviour {
  Behaviour() = default;
  Behaviour(const Behaviour&) = delete;
  Behaviour& operator=(const Behaviour&) = delete;
  virtual ~Behaviour() = default;
  /// Its endpoint has become part of the node for the first time since the start, and has its stored values.
  virtual void start() {}
  /// From outside: by a program, or by a controller's write.
  virtual void changed(Id /*attribute*/) {}
};

class Cluster {
 public:
  /// With the global attributes.
  Cluster(Endpoint& owner, Id number, std::uint16_t revision, std::uint32_t feature_bits);
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  ~Cluster() = default;

  Attribute& add(Id attribute, Attribute added);
  void add_constant(Id attribute, Value value, Privilege to_read = Privilege::view) {
    add(attribute, {.value = std::move(value), .to_read = to_read});
  }
  Attribute& add_computed(Id attribute, std::function<Value(const Subject&)> compute) {
    return add(attribute, {.compute = std::move(compute)});
  }
  Attribute* find(Id attribute);

  /// False if it had that value.
  bool set(Id attribute, Value value);
  bool set_number(Id attribute, double number) { return set(attribute, attributes.at(attribute).from_number(number)); }
  /// 0 for null, and for one that it lacks.
  [[nodiscard]] int get(Id attribute) const;
  /// For when a computed one has changed.
  void touch(Id attribute);
  /// A controller's write, whose access is checked. Throws Malformed or a Refusal.
  void write(Id attribute, const Subject& subject, const Value& written, bool appends);
  /// Has its value stored, if it is such a one.
  void keep(Id attribute);
  void emit(Id event, Value fields, FabricIndex only_for = 0);

  Endpoint& endpoint;
  const Id id;
  const std::uint32_t features;
  std::uint32_t version = random_number<std::uint32_t>();
  std::uint64_t changed_at = 0;
  std::map<Id, Attribute> attributes;
  std::map<Id, Command> commands;
  std::unique_ptr<Behaviour> behaviour = std::make_unique<Behaviour>();
};

class Node;

class Endpoint {
 public:
  /// With its descriptor.
  Endpoint(Node& owner, EndpointNumber endpoint_number);
  Endpoint(const Endpoint&) = delete;
  Endpoint& operator=(const Endpoint&) = delete;
  ~Endpoint() = default;

  Cluster& add(Id id, std::uint16_t revision, std::uint32_t features = 0);
  void add_type(Id type, std::uint16_t revision);
  Cluster* find(Id id);
  [[nodiscard]] bool has_type(Id type) const;
  /// Has its program hear of a command. That is the one that a controller has given, or one with the same effect.
  void announce(Id cluster, Id command) const;

  Node& node;
  const EndpointNumber number;
  std::vector<std::pair<Id, std::uint16_t>> types;
  std::map<Id, Cluster> clusters;
  /// Empty while its program is stopped.
  std::function<void(Id cluster, Id command)> on_command;
  bool is_published = false;
};

struct Event {
  std::uint64_t number;
  EndpointNumber endpoint;
  Id cluster;
  Id id;
  Duration time;  // since 1970
  Value fields;
  FabricIndex only_for;
};

class Node {
 public:
  Node(Platform& surroundings, Store& storage) : platform(surroundings), store(storage) {}

  /// In place of any other of that number.
  void publish(const std::shared_ptr<Endpoint>& endpoint);
  void withdraw(EndpointNumber number);
  Endpoint* find(EndpointNumber number);
  Cluster* find(EndpointNumber number, Id cluster);
  /// Throws a Refusal that says which of the two is missing.
  Cluster& at(EndpointNumber number, Id cluster);
  /// In each endpoint that has it.
  void touch(Id cluster, Id attribute);

  [[nodiscard]] bool allows(const Subject& subject, Privilege privilege, EndpointNumber number, Id cluster);
  /// Gives the count of changes.
  std::uint64_t note_change();

  Platform& platform;
  Store& store;
  std::map<EndpointNumber, std::shared_ptr<Endpoint>> endpoints;
  std::deque<Event> events;
  /// Numbers must rise over restarts too.
  std::uint64_t next_event = std::uint64_t{store.boots} << 32;
  std::uint64_t changes = 0;
  std::function<void()> on_change;
};

}  // namespace mote::matter
