// Clocks, timers and controllers.
#include "builtins/builtins.hpp"

namespace mote::microscript {
namespace {

using namespace std::chrono_literals;

constexpr std::int64_t start_of_2020 = 1'577'836'800;
constexpr std::int64_t day = 86'400;
constexpr int weekday_of_day_zero = 3;

std::int32_t now(Call call, const Running& script) {
  call.poll_clock(1ms);
  return static_cast<std::int32_t>(script.schedule.milliseconds());
}

std::int64_t unix_time(Call call) {
  call.poll_clock(1s);
  return std::max<std::int64_t>(call.host().wall_clock() / 1s, 0);
}

/// A week is added, so that no zone makes it negative.
std::int64_t local_time(Call call) {
  const std::int64_t time = unix_time(call);
  return time + call.host().table()->utc_offset(call.host().table(), time) + 7 * day;
}

std::int32_t now_utc(Call call) { return static_cast<std::int32_t>(unix_time(call)); }
std::int32_t hour(Call call) { return local_time(call) % day / 3600; }
std::int32_t minute(Call call) { return local_time(call) / 60 % 60; }
std::int32_t weekday(Call call) {
  return unix_time(call) >= start_of_2020 ? (local_time(call) / day + weekday_of_day_zero) % 7 : -1;
}

template <auto Timer>
bool step_timer(Running& script, std::int32_t id, std::int32_t condition, std::int32_t preset,
                std::optional<std::int32_t> retentive) {
  return (script.regulators.at(id).*Timer)
      .step({script.schedule.milliseconds(), condition != 0, preset, retentive.value_or(0) != 0});
}

float step_pid(Running& script, std::int32_t id, float target, float actual, float proportional, float integral,
               float derivative, std::int32_t interval, float least, float most) {
  return script.regulators.at(id).pid.step(target - actual, static_cast<float>(interval) / 1000,
                                           {proportional, integral, derivative, least, most});
}

void reset(Running& script, std::int32_t id) { script.regulators.at(id) = {}; }

constexpr const char* timer_parameters = "id, condition, preset, retentive";

constexpr auto builtins = std::array{
    function<now>("microscript.now", "", "Milliseconds since the script started."),
    function<now_utc>("microscript.nowutc", "", "Seconds since 1970."),
    function<hour>("microscript.hour", "", "The hour in local time."),
    function<minute>("microscript.min", "", "The minute in local time."),
    function<weekday>("microscript.dow", "", "The local day, from 0 for Monday; -1 if the clock is before 2020."),
    function<step_timer<&Regulators::on_delay>>("microscript.ton", timer_parameters, "Advance an on-delay."),
    function<step_timer<&Regulators::off_delay>>("microscript.tof", timer_parameters, "Advance an off-delay."),
    function<step_pid>("microscript.pid", "id, sp, pv, kp, ki, kd, ms, least, most", "Make one step of a controller."),
    function<reset>("microscript.t_reset", "id", "Clear the timers and the controller with that id."),
};

}  // namespace

BuiltinTable timing_builtins() { return builtins; }

}  // namespace mote::microscript
