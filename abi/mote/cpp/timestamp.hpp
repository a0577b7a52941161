// Dates and times as programs write them, and the local time.
#pragma once

#include <array>
#include <chrono>
#include <cstdio>
#include <ctime>
#include <optional>
#include <string>
#include <string_view>

#include "mote/cpp/host.hpp"

namespace mote {

enum class Notation {
  iso,     // 2026-03-01T07:05:09
  german,  // 1.3.26 7:05
};

/// A reading of calendar and clock. It has no time zone, so every day has 24 hours.
struct Timestamp {
  std::chrono::local_seconds time;
  Notation notation = Notation::iso;

  /// Whether the year has at most four digits, as both notations need.
  [[nodiscard]] constexpr bool is_printable() const {
    using std::chrono::January, std::chrono::local_days;
    return time >= local_days(January / 1 / 0) && time < local_days(January / 1 / 10000);
  }
};

/// A field that is out of its range carries over, as in mktime: the 32nd of January is the 1st of February.
constexpr std::chrono::local_seconds calendar_time(int year, int month, int day, int hour, int minute, int second) {
  namespace chrono = std::chrono;
  const chrono::year_month first = chrono::year(year) / chrono::January + chrono::months(month - 1);
  return chrono::local_days(first / 1) + chrono::days(day - 1) + chrono::hours(hour) + chrono::minutes(minute) +
         chrono::seconds(second);
}

namespace detail {

/// Takes the fields of a timestamp from the front of a text.
struct TimestampScanner {
  std::string_view rest;

  constexpr bool take(char character) {
    if (!rest.starts_with(character)) return false;
    rest.remove_prefix(1);
    return true;
  }

  /// Returns the number of digits, which is 0 if there are none or more than `longest`.
  constexpr std::size_t take_number(int& number, std::size_t longest) {
    std::size_t count = 0;
    int value = 0;
    for (; count < rest.size() && rest[count] >= '0' && rest[count] <= '9'; ++count) {
      if (count == longest) return 0;
      value = value * 10 + (rest[count] - '0');
    }
    number = value;
    rest.remove_prefix(count);
    return count;
  }

  constexpr bool take_field(char separator, int& number) { return take(separator) && take_number(number, 2) > 0; }
};

}  // namespace detail

/// Reads the stamp that `text` starts with. The time or its seconds may be missing, and a two-digit German year counts
/// from 2000. What follows the stamp, such as a time zone, is ignored.
constexpr std::optional<Timestamp> parse_timestamp(std::string_view text) {
  detail::TimestampScanner scanner{text};
  while (scanner.take(' ')) continue;
  int first = 0;
  if (scanner.take_number(first, 4) == 0) return std::nullopt;

  const Notation notation = scanner.rest.starts_with('.') ? Notation::german : Notation::iso;
  int year = first;
  int month = 0;
  int day = first;
  if (notation == Notation::german) {
    const std::size_t digits = scanner.take_field('.', month) && scanner.take('.') ? scanner.take_number(year, 4) : 0;
    if (digits == 0 || day > 99) return std::nullopt;
    if (digits <= 2) year += 2000;
  } else if (!scanner.take_field('-', month) || !scanner.take_field('-', day)) {
    return std::nullopt;
  }

  int hour = 0;
  int minute = 0;
  int second = 0;
  const char separator = scanner.rest.starts_with('T') ? 'T' : ' ';
  if (scanner.take_field(separator, hour) && scanner.take_field(':', minute)) scanner.take_field(':', second);
  const Timestamp stamp{calendar_time(year, month, day, hour, minute, second), notation};
  return stamp.is_printable() ? std::optional(stamp) : std::nullopt;
}

/// The stamp must be printable.
inline std::string to_text(const Timestamp& stamp) {
  const auto midnight = std::chrono::floor<std::chrono::days>(stamp.time);
  const std::chrono::year_month_day date(midnight);
  const int year = static_cast<int>(date.year());
  const auto month = static_cast<unsigned>(date.month());
  const auto day = static_cast<unsigned>(date.day());
  const auto seconds = static_cast<int>((stamp.time - midnight).count());
  const int hour = seconds / 3600;
  const int minute = seconds / 60 % 60;

  std::array<char, 48> text{};
  if (stamp.notation == Notation::iso) {
    std::snprintf(text.data(), text.size(), "%04d-%02u-%02uT%02d:%02d:%02d", year, month, day, hour, minute,
                  seconds % 60);
  } else if (year / 100 == 20) {
    std::snprintf(text.data(), text.size(), "%u.%u.%d %d:%02d", day, month, year % 100, hour, minute);
  } else {
    std::snprintf(text.data(), text.size(), "%u.%u.%04d %d:%02d", day, month, year, hour, minute);
  }
  return text.data();
}

inline std::int64_t unix_seconds(Host host) {
  return std::chrono::floor<std::chrono::seconds>(host.wall_clock()).count();
}

inline std::chrono::local_seconds local_seconds_at(Host host, std::int64_t unix_time) {
  return std::chrono::local_seconds(
      std::chrono::seconds(unix_time + host.table()->utc_offset(host.table(), unix_time)));
}

/// The runtime's wall clock, in its time zone.
inline std::chrono::local_seconds local_time(Host host) { return local_seconds_at(host, unix_seconds(host)); }

}  // namespace mote
