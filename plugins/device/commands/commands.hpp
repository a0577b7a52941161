// The device's console commands. docs/device.md lists them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>

#include "device.hpp"

namespace mote::device {

/// Thrown for an index or a payload that cannot be used. The reply then has no reason, as the firmware's has none.
struct Unusable : Failure {
  Unusable() : Failure("") {}
};

class CommandTable {
 public:
  /// Returns the members of the reply. With none there is no reply.
  using Handler = std::function<JsonObject(Device&, const mote_command&)>;
  /// Replies by itself.
  using LateHandler = void (*)(Device&, const mote_command&);

  explicit CommandTable(Device& device) : device_(device) {}

  /// `first` and `last` bound its index.
  void add(const std::string& name, Handler handler, int first = 1, int last = 1) {
    commands_.emplace_back(device_.host, name,
                           [this, handler = std::move(handler), first, last](const mote_command& command) {
                             if (command.index < first || command.index > last) throw Unusable();
                             const JsonObject members = handler(device_, command);
                             reply(device_.host, command.id, members.members().empty() ? "" : members.text());
                           });
  }

  void add_late(const std::string& name, LateHandler handler) {
    commands_.emplace_back(device_.host, name, std::bind_front(handler, std::ref(device_)));
  }

 private:
  Device& device_;
  std::list<AddedCommand> commands_;
};

/// The payload's number, if it has one within these bounds.
inline std::optional<int> number_within(const mote_command& command, int least, int most) {
  return command.has_number && command.number >= least && command.number <= most ? std::optional(command.number)
                                                                                 : std::nullopt;
}

inline const char* on_or_off(std::int64_t value) { return value != 0 ? "ON" : "OFF"; }

struct Coordinate {
  const char* name;
  int most;

  /// False if it is out of range.
  bool set(Device& device, double degrees) const {
    if (std::abs(degrees) <= most) device.store.set(name, std::to_string(degrees));
    return std::abs(degrees) <= most;
  }
};

inline constexpr Coordinate latitude{"Latitude", 90};
inline constexpr Coordinate longitude{"Longitude", 180};

void add_action_commands(CommandTable& table);
void add_power_commands(CommandTable& table);
void add_status_commands(CommandTable& table);
void add_time_commands(CommandTable& table);
void add_value_commands(CommandTable& table);

/// As SerialLog counts.
int serial_log_level(const Device& device);

}  // namespace mote::device
