// Timers, descriptors and messages from other threads: all that the runtime's one thread can wait for.
#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <vector>

#include "kernel/base/files.hpp"
#include "kernel/runtime/clock.hpp"
#include "mote/host.h"

namespace mote {

class Loop {
 public:
  /// On whose behalf something waits, so that it can end with them. Either may be null.
  struct Owner {
    const void* pack = nullptr;
    const void* slot = nullptr;
  };

  explicit Loop(Clock& clock);

  mote_id new_id() { return ++last_id_; }

  // The flags are those of mote_host.
  mote_id start_timer(Owner owner, Time due, Time period, std::uint32_t flags, std::function<void()> action);
  mote_id watch(Owner owner, int descriptor, std::uint32_t flags, std::function<void(std::uint32_t)> action);
  /// Any thread may call this.
  void post(Owner owner, std::function<void()> action);

  void cancel(mote_id id);
  /// Everything that this pack or slot owns.
  void cancel_all(const void* owner);
  void cancel_timers(const void* slot);

  [[nodiscard]] bool keeps_alive() const { return keeping_alive_ > 0; }
  [[nodiscard]] bool needs_real_time() const { return real_timers_ > 0; }
  [[nodiscard]] Time next_due() const { return schedule_.empty() ? never : schedule_.begin()->first; }

  /// Calls the timers that are due by then, in order. Returns whether there were any.
  bool run_timers(Time until);
  /// Handles descriptors and posts, sleeping for at most `timeout` of real time if there are none.
  void poll(Time timeout);

 private:
  /// A timer or a watch.
  struct Entry {
    Owner owner;
    std::uint32_t flags = 0;
    Time due = 0;
    Time period = 0;
    int descriptor = -1;
    std::function<void()> on_time{};
    std::function<void(std::uint32_t)> on_ready{};
  };

  struct Post {
    Owner owner;
    std::function<void()> action;
  };

  mote_id add(Entry entry);
  /// Calls `invoke` with the entry's action, which may cancel the entry.
  template <class Action, class Invoke>
  void call(mote_id id, Action Entry::*action, Invoke invoke);
  void run_posts();

  Clock& clock_;
  mote_id last_id_ = 0;
  std::map<mote_id, Entry> entries_;
  std::set<std::pair<Time, mote_id>> schedule_;
  std::vector<mote_id> watches_;
  std::size_t keeping_alive_ = 0;
  std::size_t real_timers_ = 0;

  Descriptor wake_up_;
  std::mutex posts_mutex_;
  std::vector<Post> posts_;
};

}  // namespace mote
