// Calls that block and cannot be ended, such as a name's look-up: each on a thread that is left behind if need be.
#pragma once

#include <map>
#include <thread>

#include "mote/cpp/host.hpp"

namespace mote::net {

class Errands {
 public:
  explicit Errands(Host host);
  Errands(const Errands&) = delete;
  Errands& operator=(const Errands&) = delete;
  ~Errands();

  /// `work` must not throw, and owns all that it uses, for it may outlive the pack. `done` is called from the loop.
  /// `tidy` is as `work`, and follows it, but `done` does not wait for it. Throws a Failure if too many are under way.
  void run(std::function<void()> work, std::function<void()> done, std::function<void()> tidy = {});

 private:
  struct Mailbox;
  struct Errand {
    std::thread thread;
    std::function<void()> done;
  };

  static void deliver(void* user);

  Host host_;
  std::shared_ptr<Mailbox> mailbox_;
  mote_id last_id_ = 0;
  std::map<mote_id, Errand> running_;
};

}  // namespace mote::net
