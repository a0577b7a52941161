// The local date and time, and the uptime.
#include "builtins.hpp"
#include "mote/cpp/timestamp.hpp"

namespace mote::device {
namespace {

using std::chrono::seconds;

std::tm read_clock(Call call) {
  call.poll_clock(seconds(1));
  return local_time(call.host());
}

template <int std::tm::*Field, int Offset = 0>
std::int32_t field(Call call) {
  return read_clock(call).*Field + Offset;
}

std::int32_t minute_of_day(Call call) {
  const std::tm now = read_clock(call);
  return now.tm_hour * 60 + now.tm_min;
}

/// By ISO 8601 a week starts on Monday, and belongs to the year that has its Thursday.
std::int32_t calendar_week(Call call) {
  namespace chrono = std::chrono;
  const std::tm now = read_clock(call);
  const int days_to_thursday = 3 - (now.tm_wday + 6) % 7;
  const auto thursday = chrono::floor<chrono::days>(
      calendar_time(now.tm_year + 1900, now.tm_mon + 1, now.tm_mday + days_to_thursday, 0, 0, 0));
  const chrono::local_days new_year(chrono::year_month_day(thursday).year() / chrono::January / 1);
  return static_cast<std::int32_t>((thursday - new_year) / chrono::weeks(1) + 1);
}

std::int32_t uptime(Call call) {
  call.poll_clock(seconds(1));
  return static_cast<std::int32_t>(call.host().now() / seconds(1));
}

constexpr auto builtins = std::array{
    variable<field<&std::tm::tm_year, 1900>>("tasm_year", "The year, with four digits."),
    variable<field<&std::tm::tm_mon, 1>>("tasm_month", "The month, 1 to 12."),
    variable<field<&std::tm::tm_mday>>("tasm_day", "The day of the month, 1 to 31."),
    variable<field<&std::tm::tm_wday, 1>>("tasm_wday", "The day of the week, from 1 for Sunday to 7 for Saturday."),
    variable<calendar_week>("tasm_cw", "The ISO calendar week, 1 to 53."),
    variable<field<&std::tm::tm_hour>>("tasm_hour", "The hour in local time, 0 to 23."),
    variable<field<&std::tm::tm_min>>("tasm_minute", "The minute, 0 to 59."),
    variable<field<&std::tm::tm_sec>>("tasm_second", "The second, 0 to 59."),
    variable<minute_of_day>("tasm_time", "The minutes since local midnight."),
    variable<uptime>("tasm_uptime", "The seconds since the runtime started."),
};

}  // namespace

BuiltinTable clock_builtins() { return builtins; }

}  // namespace mote::device
