// The local date and time, the sun, and sleep.
#include "builtins/builtins.hpp"
#include "commands/commands.hpp"
#include "program.hpp"

namespace mote::device {
namespace {

namespace chrono = std::chrono;

chrono::local_seconds read_clock(Call call) {
  call.poll_clock(chrono::seconds(1));
  return local_time(call.host());
}

chrono::local_days today(Call call) { return chrono::floor<chrono::days>(read_clock(call)); }

std::int32_t year(Call call) { return static_cast<int>(chrono::year_month_day(today(call)).year()); }
std::int32_t month(Call call) { return static_cast<unsigned>(chrono::year_month_day(today(call)).month()); }
std::int32_t day(Call call) { return static_cast<unsigned>(chrono::year_month_day(today(call)).day()); }
std::int32_t weekday(Call call) { return chrono::weekday(today(call)).c_encoding() + 1; }

/// The time of day in units of that many seconds, of which there are `Count` before they start again.
template <int Unit, int Count>
std::int32_t time_of_day(Call call) {
  const auto now = read_clock(call);
  return static_cast<std::int32_t>((now - chrono::floor<chrono::days>(now)).count() / Unit % Count);
}

/// By ISO 8601 a week starts on Monday, and belongs to the year that has its Thursday.
std::int32_t calendar_week(Call call) {
  const chrono::local_days date = today(call);
  const chrono::local_days thursday = date + chrono::days(4 - static_cast<int>(chrono::weekday(date).iso_encoding()));
  const chrono::local_days new_year(chrono::year_month_day(thursday).year() / chrono::January / 1);
  return static_cast<std::int32_t>((thursday - new_year) / chrono::weeks(1) + 1);
}

std::int32_t uptime(Call call, const Device& device) {
  call.poll_clock(chrono::seconds(1));
  return static_cast<std::int32_t>(device.uptime().count());
}

template <std::size_t Which>
std::int32_t sun(const Device& device) {
  return std::get<Which>(device.sunrise_and_sunset());
}

template <const Coordinate& Which>
float degrees(const Device& device) {
  return static_cast<float>(device.store.degrees(Which.name));
}

template <const Coordinate& Which>
void set_degrees(Call call, Device& device, float value) {
  if (!Which.set(device, value)) call.warn(concat(Which.name, " goes from -", Which.most, " to ", Which.most));
}

void fall_asleep(Call call, Device& device, std::int32_t seconds, std::optional<Sleep::WakingPin> pin) {
  const auto duration = seconds > 0 ? std::optional<Duration>(chrono::seconds(seconds)) : std::nullopt;
  if (!duration && !pin) fail("deepSleep needs at least 1 second, or nothing would wake the program");
  // On a chip the call never returns.
  if (device.sleep.begin(call.slot(), duration, pin))
    static_cast<void>(Suspension(call, MOTE_HOLD_SLOT | MOTE_VIRTUAL_WAIT));
}

void sleep(Call call, Device& device, std::int32_t seconds) { fall_asleep(call, device, seconds, std::nullopt); }

void sleep_until_pin(Call call, Device& device, std::int32_t seconds, std::int32_t pin, std::int32_t level) {
  if (!device.wiring.load()) fail("deepSleepGpio needs the pack gpio; add that under 'packs'");
  fall_asleep(call, device, seconds, {{pin, level != 0}});
}

std::int32_t wakeup_cause(const Program& program) { return program.wakeup_cause; }

constexpr auto builtins = std::array{
    variable<year>("tasm_year", "The year, with four digits."),
    variable<month>("tasm_month", "The month, 1 to 12."),
    variable<day>("tasm_day", "The day of the month, 1 to 31."),
    variable<weekday>("tasm_wday", "The day of the week, from 1 for Sunday to 7 for Saturday."),
    variable<calendar_week>("tasm_cw", "The ISO calendar week, 1 to 53."),
    variable<time_of_day<3600, 24>>("tasm_hour", "The hour in local time, 0 to 23."),
    variable<time_of_day<60, 60>>("tasm_minute", "The minute, 0 to 59."),
    variable<time_of_day<1, 60>>("tasm_second", "The second, 0 to 59."),
    variable<time_of_day<60, 24 * 60>>("tasm_time", "The minutes since local midnight."),
    variable<uptime>("tasm_uptime", "The seconds since the device started."),
    variable<sun<0>>("tasm_sunrise", "Today's sunrise, in minutes since local midnight."),
    variable<sun<1>>("tasm_sunset", "Today's sunset, likewise."),
    variable<degrees<latitude>, set_degrees<latitude>>("tasm_lat",
                                                       "The latitude for those, in degrees north. It is stored."),
    variable<degrees<longitude>, set_degrees<longitude>>("tasm_lon", "The longitude, in degrees east."),
    callback("OnTimeSet", "", "Runs at the start if the system knows the time, and whenever its clock is set."),
    function<sleep>("deepSleep", "seconds", "Stop the program, and start it afresh after that time."),
    function<sleep_until_pin>("deepSleepGpio", "seconds, pin, level",
                              "The same, but start it sooner if the pin has that level; with 0 seconds only then."),
    function<wakeup_cause>("wakeupCause", "",
                           "Why the program has started: 4 for the end of a sleep, 2 for its pin, and else 0."),
};

}  // namespace

BuiltinTable clock_builtins() { return builtins; }

}  // namespace mote::device
