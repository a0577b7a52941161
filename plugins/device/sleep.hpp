// Programs that are stopped to be started again: by deepSleep, or all of them by Restart.
#pragma once

#include <map>

#include "mote/cpp/agenda.hpp"
#include "mote/services/slots.h"
#include "wiring.hpp"

namespace mote::device {

inline const mote_slots& slot_service(Host host) {
  return *host.find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
}

inline mote_slot_status status_of(Host host, mote_slot* slot) {
  mote_slot_status status{sizeof status};
  slot_service(host).status(slot, &status);
  return status;
}

class Sleep {
 public:
  struct WakingPin {
    int pin;
    bool level;
  };

  Sleep(Host host, Wiring& wiring) : host_(host), wiring_(wiring), agenda_(host) {}

  /// Without a duration only the pin wakes it. False if the slot is stopping already.
  bool begin(const Slot& slot, std::optional<Duration> duration, std::optional<WakingPin> pin);
  /// For each program, when it has stopped and so has released its pins.
  void note_stop(const std::string& name);
  /// For each program as it starts. Gives the ESP32's number for the cause.
  std::int32_t note_start(const std::string& name);

  /// Stops every program. With an action, calls that when they have ended, and starts them again.
  void stop_all(const std::function<void()>& meanwhile);

 private:
  struct Sleeper {
    mote_id id = 0;
    std::optional<Duration> due;
    std::optional<WakingPin> pin;
    std::unique_ptr<Wire> wire{};
    bool was_woken = false;
  };

  [[nodiscard]] std::vector<mote_slot*> running_slots() const;
  void watch_pin(const std::string& name);
  void wake_when_stopped(std::map<mote_slot*, mote_id> sleeps, const std::function<void()>& meanwhile);

  Host host_;
  Wiring& wiring_;
  std::map<std::string, Sleeper> sleepers_;  // by the names of their programs
  Agenda agenda_;
};

}  // namespace mote::device
