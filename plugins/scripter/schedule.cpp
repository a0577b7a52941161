#include "schedule.hpp"

#include "mote/cpp/failure.hpp"
#include "running.hpp"

namespace mote::scripter {

using namespace std::chrono_literals;

void Schedule::start() {
  repeat(fast_, ">F", 100ms, true);
  repeat(second_, second_hand, 1s, slot_.find_function(">S").has_value());
}

void Schedule::repeat(std::optional<Timer>& timer, const char* name, Duration period, bool keeps_alive) {
  const auto function = slot_.find_function(name);
  if (!function) return;
  timer
      .emplace(slot_,
               [this, function = *function] {
                 if (script_.scripts.is_on) slot_.fire(function, MOTE_FIRE_TICK);
               })
      .start(script_.birth + ((slot_.host().now() - script_.birth) / period + 1) * period, period,
             keeps_alive ? MOTE_KEEP_ALIVE : 0);
}

void Schedule::set_ticker(int number, Duration delay) {
  const auto function = slot_.find_function(concat(">ti", number).c_str());
  if (!function) return;
  tickers_.at(number - 1)
      .emplace(slot_,
               [this, function = *function] {
                 if (script_.scripts.is_on) slot_.fire(function, MOTE_FIRE_EVENT);
               })
      .start(slot_.host().now() + std::max<Duration>(delay, 10ms), {}, MOTE_KEEP_ALIVE);
}

bool Schedule::start_task(int number, Duration period) {
  if (number < 1 || number > task_count) return false;
  Task& task = tasks_.at(number - 1);
  const auto function = task.function = slot_.find_function(concat(">t", number).c_str());
  if (!function) return false;
  period = std::max<Duration>(period, 1ms);
  task.timer
      .emplace(slot_,
               [this, &task, function = *function] {
                 if (task.is_busy || !script_.scripts.is_on) return;
                 task.is_busy =
                     slot_.fire(function, MOTE_FIRE_TASK, {}, [&task](bool, mote_scalar) { task.is_busy = false; });
               })
      .start(slot_.host().now() + period, period, MOTE_KEEP_ALIVE);
  return true;
}

bool Schedule::is_task(Call call) const { return std::ranges::count(tasks_, call.entry(), &Task::function) > 0; }

}  // namespace mote::scripter
