// The board as other packs see it: mote/services/pins.h, serial.h and buses.h.
#pragma once

#include "board/board.hpp"

namespace mote::gpio {

/// What an id stands for. Only the members for its kind are set.
struct Claim {
  Owner owner;
  std::optional<int> pin{};
  std::unique_ptr<Port> port{};
  std::unique_ptr<CanNode> node{};
};

class Services {
 public:
  explicit Services(Board& shared);
  Services(const Services&) = delete;
  Services& operator=(const Services&) = delete;
  ~Services();

  /// Makes a claim, and keeps it unless `fill` throws. Gives its id, or 0 with the reason logged.
  mote_id add(const char* pack, const std::function<void(mote_id, Claim&)>& fill);
  /// Throws a Failure unless it exists and has that member.
  template <class Member>
  Claim& find(mote_id id, Member Claim::*member) {
    const auto claim = claims_.find(id);
    if (claim == claims_.end() || !(claim->second.*member))
      fail("a pack has used a claim that has ended, as one does when a program calls gpioInit");
    return claim->second;
  }
  void end(mote_id id);
  /// Has the action called from the loop, unless the claim ends first.
  void notify(mote_id id, std::function<void()> action);

  static Services& of(void* self) { return *static_cast<Services*>(self); }

  Board& board;

 private:
  void deliver();

  mote_id last_id_ = 0;
  std::map<mote_id, Claim> claims_;
  std::vector<std::pair<mote_id, std::function<void()>>> notices_;
  Timer delivery_;
  mote_pins pins_;
  mote_serial serial_;
  mote_buses buses_;
};

mote_pins pins_table(Services& services);
mote_serial serial_table(Services& services);
mote_buses buses_table(Services& services);

}  // namespace mote::gpio
