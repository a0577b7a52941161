// Runs a program's periodic callbacks.
#pragma once

#include <forward_list>

#include "mote/cpp/host.hpp"

namespace mote::standard {

class Schedule {
 public:
  Schedule(const Slot& slot, Duration loop_period);

  /// Only the callbacks that the program defines get a timer, so one without any can end.
  void start();

 private:
  void start_ticks(const char* callback, Duration period);
  void run_task_loop();

  Slot slot_;
  Duration loop_period_;
  std::forward_list<Timer> ticks_;
  std::optional<std::int32_t> task_loop_;
  Timer task_loop_pause_;
};

}  // namespace mote::standard
