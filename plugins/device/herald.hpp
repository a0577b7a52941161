// Tells listeners what the device has to say: replies, changes and telemetry.
#pragma once

#include <array>
#include <set>

#include "mote/cpp/agenda.hpp"
#include "mote/services/commands.h"
#include "mote/services/device.h"
#include "store.hpp"

namespace mote::device {

struct StatusPart {
  int number;  // or -1 for the plain Status
  const char* key;
};

inline constexpr auto status_parts = std::to_array<StatusPart>({{-1, "Status"},
                                                                {1, "StatusPRM"},
                                                                {2, "StatusFWR"},
                                                                {3, "StatusLOG"},
                                                                {4, "StatusMEM"},
                                                                {5, "StatusNET"},
                                                                {6, "StatusMQT"},
                                                                {7, "StatusTIM"},
                                                                {10, "StatusSNS"},
                                                                {11, "StatusSTS"}});

class Herald {
 public:
  Herald(Host host, const Store& store);

  mote_id listen(const mote_device_listener& listener);
  void forget(mote_id listener) { listeners_.erase(listener); }
  /// Whether messages go anywhere.
  [[nodiscard]] bool is_heard() const;
  /// Whether they leave the runtime.
  [[nodiscard]] bool is_heard_outside() const;

  void send(const std::string& topic, const std::string& payload, std::uint32_t flags) const;
  /// After the reply that has just been given.
  void send_soon(std::string topic, std::string payload, std::uint32_t flags);
  /// As if it were the reply to the command of that name.
  void send_result(std::string_view name, const std::string& json) const;
  /// From the loop, and once for many of a kind.
  void announce(mote_device_event event);
  void announce_now(mote_device_event event) const;

 private:
  void relay(const mote_command& command, const std::string& json) const;
  /// A listener may forget itself, or another.
  void for_each_listener(const std::function<void(const mote_device_listener&)>& tell) const;

  const Store& store_;
  Agenda agenda_;
  mote_id last_id_ = 0;
  std::map<mote_id, mote_device_listener> listeners_;
  std::set<mote_device_event> coming_;
};

}  // namespace mote::device
