// Waiting, the time since the start, and countdown timers.
#include "builtins.hpp"
#include "state.hpp"

namespace mote::standard {
namespace {

using namespace std::chrono_literals;
using std::chrono::milliseconds;

constexpr Duration longest_wait_in_callback = 100ms;

void wait(Call call, Duration duration, std::uint32_t flags) {
  if (call.in_callback()) duration = std::min(duration, longest_wait_in_callback);
  call.sleep(std::max(duration, Duration::zero()), flags);
}

void delay(Call call, std::int32_t count) { wait(call, milliseconds(count), 0); }
void delay_microseconds(Call call, std::int32_t count) { wait(call, Duration(count), MOTE_HOLD_SLOT); }

template <class Unit>
Unit read_clock(Call call) {
  call.poll_clock(Unit(1));
  return std::chrono::floor<Unit>(call.host().now());
}

template <class Unit>
std::int32_t elapsed(Call call) {
  return static_cast<std::int32_t>(read_clock<Unit>(call).count());
}

bool has_timer(const Program& program, std::int32_t id) { return id >= 0 && id < std::ssize(program.deadlines); }

void start_timer(Call call, Program& program, std::int32_t id, std::int32_t count) {
  if (!has_timer(program, id)) return;
  program.deadlines.at(id) = std::chrono::floor<milliseconds>(call.host().now()) + milliseconds(count);
}

void stop_timer(Program& program, std::int32_t id) {
  if (has_timer(program, id)) program.deadlines.at(id) = {};
}

std::int32_t time_remaining(Call call, const Program& program, std::int32_t id) {
  const auto now = read_clock<milliseconds>(call);
  if (!has_timer(program, id)) return 0;
  return static_cast<std::int32_t>(std::max(program.deadlines.at(id) - now, 0ms).count());
}

bool is_timer_done(Call call, const Program& program, std::int32_t id) {
  return time_remaining(call, program, id) == 0;
}

constexpr auto builtins = std::array{
    function<delay>("delay", "ms", "Wait while the program's other code runs. In a callback, for at most 100 ms."),
    function<delay_microseconds>("delayMicroseconds", "us",
                                 "Wait while none of the program's code runs. In a callback, for at most 100 ms."),
    function<elapsed<milliseconds>>("millis", "", "Milliseconds since the runtime started. Wraps after 24 days."),
    function<elapsed<Duration>>("micros", "", "Microseconds since the runtime started. Wraps after 35 minutes."),
    function<start_timer>("timerStart", "id, ms", "Start or restart one of the countdown timers 0 to 3."),
    function<stop_timer>("timerStop", "id", "Stop a countdown timer, which then counts as done."),
    function<is_timer_done>("timerDone", "id", "1 unless the countdown timer is running."),
    function<time_remaining>("timerRemaining", "id", "The milliseconds left on a countdown timer; 0 if it is done."),
};

}  // namespace

BuiltinTable timing_builtins() { return builtins; }

}  // namespace mote::standard
