// Commands that run one after another, later.
#pragma once

#include <deque>

#include "mote/cpp/commands.hpp"

namespace mote::device {

class Backlog {
 public:
  Backlog(Host host, CommandSender& sender) : host_(host), sender_(sender), timer_(host, [this] { run_next(); }) {}

  /// The parts of a Backlog's payload. Throws a Failure, with none queued, if there are too many.
  void add(std::string_view parts, bool pauses, bool is_quiet);
  /// Returns whether there were any.
  bool clear() { return !std::exchange(parts_, {}).empty(); }
  /// Runs one command, and logs its reply.
  void run(const std::string& line, std::function<void()> done = {});

 private:
  struct Part {
    std::string line;
    Duration pause;  // after it
    bool is_quiet;
  };

  void go_on_after(Duration pause);
  void run_next();

  Host host_;
  CommandSender& sender_;
  std::deque<Part> parts_;
  bool is_busy_ = false;
  Timer timer_;
};

}  // namespace mote::device
