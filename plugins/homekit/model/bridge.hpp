// The accessories of all programs, behind one bridge.
#pragma once

#include <functional>
#include <set>

#include "model/profiles.hpp"
#include "security/records.hpp"
#include "wire/requests.hpp"

namespace mote::homekit {

inline constexpr std::size_t longest_name = 64;
/// `md` in mDNS must be the bridge's.
inline constexpr View model_name = "mote";

enum class Status : std::int32_t {
  success = 0,
  insufficient_privileges = -70401,
  unreachable = -70402,
  read_only = -70404,
  write_only = -70405,
  no_events = -70406,
  absent = -70409,
  invalid = -70410,
  unauthorized = -70411
};

/// The running program behind some accessories. `device` is an accessory's rank among its own.
class Driver {
 public:
  using Done = std::function<void(bool has_succeeded)>;

  Driver() = default;
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;
  virtual ~Driver() = default;

  [[nodiscard]] virtual float load(std::size_t device, std::size_t variable) const = 0;
  virtual void store(std::size_t device, std::size_t variable, float value) = 0;
  /// Tells it of a value that has been stored.
  virtual void report(std::size_t device, std::size_t variable, float value, Done done) = 0;
};

struct Characteristic {
  std::uint64_t instance;
  const Trait* trait;
  std::optional<std::size_t> variable{};
  /// The latest that was valid.
  float value = 0;
  std::string text{};
};

struct Service {
  std::uint64_t instance;
  View type;
  std::vector<Characteristic> characteristics;
};

struct Accessory {
  std::string name;
  /// The information, and then what it is for.
  std::vector<Service> services;
  /// Null while its program is stopped.
  Driver* driver = nullptr;
  std::size_t device = 0;
};

class Bridge {
 public:
  static constexpr std::uint64_t own_id = 1;
  static constexpr std::uint64_t identify_instance = 2;
  /// With the bridge itself, HAP allows 150.
  static constexpr std::size_t most_accessories = 149;

  struct Observers {
    /// `origin` is that of a write, or null.
    std::function<void(Address address, const void* origin)> changed;
    std::function<void(const std::string& name)> identified;
  };

  Bridge(Records& records, std::string name, Observers observers);

  /// In place of what that program had. An accessory keeps its id as long as it keeps its name and type, also when it
  /// moves here from a program that is not among the `running`. Throws a Failure, and has then changed nothing.
  void offer(const std::string& program, Driver& driver, const std::vector<Listing>& wanted,
             const std::set<std::string>& running);
  /// Its accessories stay, for controllers forget the rooms and automations of those that go.
  void release(const Driver& driver);
  /// Removes the accessories of a stopped program, or with "" of all those. Gives their number.
  std::size_t forget(const std::string& program);
  /// For when the identity has changed.
  void rebuild();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::map<std::uint64_t, Accessory>& accessories() const { return accessories_; }
  [[nodiscard]] const Characteristic* find(Address address) const;

  /// Brings its value up to date.
  Status read(Address address);
  /// Likewise for all. Programs assign to their variables without telling anybody.
  void sample();
  /// Sets the variable. `report` follows, once all that are written together have been set.
  Status write(Address address, const Written& value, const void* origin);
  void report(Address address, const Written& value, Driver::Done done);

 private:
  [[nodiscard]] std::vector<std::uint64_t> known_ids(const std::string& program, const std::vector<Listing>& wanted,
                                                     const std::set<std::string>& running) const;
  [[nodiscard]] Accessory make(std::uint64_t id, const Listing& listing) const;
  [[nodiscard]] Service information(std::uint64_t id, const std::string& name) const;
  void remove(std::uint64_t id);
  void renumber();
  Characteristic* find_mutable(Address address);
  Status sample(std::uint64_t id, const Accessory& accessory, Characteristic& characteristic) const;
  void set(std::uint64_t id, Characteristic& characteristic, float value, const void* origin) const;

  Records& records_;
  std::string name_;
  Observers observers_;
  std::map<std::uint64_t, Accessory> accessories_;
};

}  // namespace mote::homekit
