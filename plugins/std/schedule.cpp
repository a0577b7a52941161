#include "schedule.hpp"

namespace mote::standard {

using namespace std::chrono_literals;

Schedule::Schedule(const Slot& slot, Duration loop_period)
    : slot_(slot), loop_period_(loop_period), task_loop_pause_(slot, [this] { run_task_loop(); }) {}

void Schedule::start() {
  start_ticks("EveryLoop", loop_period_);
  start_ticks("Every50ms", 50ms);
  start_ticks("Every100ms", 100ms);
  start_ticks("EverySecond", 1s);
  task_loop_ = slot_.find_function("TaskLoop");
  if (task_loop_) run_task_loop();
}

void Schedule::start_ticks(const char* callback, Duration period) {
  const auto function = slot_.find_function(callback);
  if (!function) return;
  const Duration next_multiple = (slot_.host().now() / period + 1) * period;
  ticks_.emplace_front(slot_, [this, function = *function] { slot_.fire(function, MOTE_FIRE_TICK); })
      .start(next_multiple, period, MOTE_KEEP_ALIVE);
}

void Schedule::run_task_loop() {
  slot_.fire(*task_loop_, MOTE_FIRE_TASK, {}, [this](bool completed, mote_scalar /*result*/) {
    if (completed) task_loop_pause_.start(slot_.host().now() + 1ms, {}, MOTE_KEEP_ALIVE);
  });
}

}  // namespace mote::standard
