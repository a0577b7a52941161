// Actions for later.
#pragma once

#include <list>

#include "mote/cpp/host.hpp"

namespace mote {

/// Calls each action once, from the loop, in the order of their times. Those that are left end with it.
class Agenda {
 public:
  explicit Agenda(Host host) : host_(host) {}

  void add(std::function<void()> action, Duration delay = {}, std::uint32_t flags = MOTE_KEEP_ALIVE) {
    const auto place = timers_.emplace(timers_.end());
    const auto run = [this, place, action = std::move(action)] {
      timers_.erase(place);
      action();
    };
    place->emplace(host_, run).start(host_.now() + delay, {}, flags);
  }

 private:
  Host host_;
  std::list<std::optional<Timer>> timers_;
};

}  // namespace mote
