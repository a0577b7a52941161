#include "regulators.hpp"

#include <algorithm>

namespace mote::microscript {

void Stopwatch::advance(std::uint32_t now, bool runs_on) {
  if (is_running) elapsed += now - latest;
  latest = now;
  is_running = runs_on;
}

bool OnDelay::step(const TimerCall& call) {
  const bool has_run = watch_.is_running || call.condition;
  watch_.advance(call.now, call.condition);
  if (call.is_retentive) return is_done_ = is_done_ || (has_run && watch_.elapsed >= call.preset);
  if (!call.condition) watch_.elapsed = 0;
  return is_done_ = call.condition && watch_.elapsed >= call.preset;
}

bool OffDelay::step(const TimerCall& call) {
  has_been_on_ = has_been_on_ || call.condition;
  watch_.advance(call.now, has_been_on_ && !call.condition);
  if (call.condition && !call.is_retentive) watch_.elapsed = 0;
  return call.condition || (has_been_on_ && watch_.elapsed < call.preset);
}

float Pid::step(float error, float seconds, const Tuning& tuning) {
  // A script may give the limits in the wrong order, which std::clamp does not allow.
  const auto limited = [&](float value) { return std::min(std::max(value, tuning.least), tuning.most); };
  integral_ = limited(integral_ + tuning.integral * error * seconds);
  const float slope = previous_error_ && seconds > 0 ? tuning.derivative * (error - *previous_error_) / seconds : 0;
  previous_error_ = error;
  return limited(tuning.proportional * error + integral_ + slope);
}

}  // namespace mote::microscript
