// Timestamps, in ISO notation (2026-03-01T07:05:09) or German (1.3.26 7:05).
#include "builtins.hpp"
#include "mote/cpp/timestamp.hpp"

namespace mote::standard {
namespace {

using std::chrono::days;
using std::chrono::seconds;

constexpr std::int32_t failed = -1;

std::int32_t write_stamp(const TextBuffer& target, const Timestamp& stamp) {
  if (!stamp.is_printable()) return failed;
  target.assign(to_text(stamp));
  return 0;
}

std::int32_t stamp_now(Call call, TextBuffer target) {
  call.poll_clock(seconds(1));
  return write_stamp(target, {local_time(call.host())});
}

std::int32_t unix_time(Call call) {
  call.poll_clock(seconds(1));
  return static_cast<std::int32_t>(unix_seconds(call.host()));
}

std::int32_t convert(TextBuffer buffer, std::int32_t to_german) {
  const auto stamp = parse_timestamp(buffer.text());
  return stamp ? write_stamp(buffer, {stamp->time, to_german != 0 ? Notation::german : Notation::iso}) : failed;
}

std::int32_t add_days(TextBuffer buffer, std::int32_t count, std::optional<std::int32_t> to_midnight) {
  auto stamp = parse_timestamp(buffer.text());
  if (!stamp) return failed;
  if (to_midnight.value_or(0) != 0) stamp->time = std::chrono::floor<days>(stamp->time);
  stamp->time += days(count);
  return write_stamp(buffer, *stamp);
}

std::int32_t to_seconds(std::string_view text) {
  const auto stamp = parse_timestamp(text);
  return stamp ? static_cast<std::int32_t>(stamp->time.time_since_epoch().count()) : 0;
}

std::int32_t from_seconds(TextBuffer target, std::int32_t count) {
  // A program's count of seconds turns negative in 2038. Read without a sign, it stays right until 2106.
  return write_stamp(target, {std::chrono::local_seconds(seconds(static_cast<std::uint32_t>(count)))});
}

constexpr auto builtins = std::array{
    function<stamp_now>("timeStamp", "buf", "Write the local time as 2026-03-01T07:05:09. Returns 0."),
    function<unix_time>("utcSecs", "", "The seconds since 1970, in UTC."),
    function<convert>("timeConvert", "buf, toGerman",
                      "Rewrite a stamp in ISO notation (0) or as 1.3.26 7:05 (1). Returns 0, or -1 if it is none."),
    function<add_days>("timeOffset", "buf, days, zeroTime",
                       "Add days to a stamp, keeping its notation; zeroTime makes it midnight. Returns 0 or -1."),
    function<to_seconds>("timeToSecs", "stamp", "The seconds from 1970 to a stamp, read as UTC; 0 if it is none.",
                         MOTE_PURE),
    function<from_seconds>("secsToTime", "buf, secs", "Write seconds since 1970 as an ISO stamp, in UTC. Returns 0."),
};

}  // namespace

BuiltinTable calendar_builtins() { return builtins; }

}  // namespace mote::standard
