#include "zone.hpp"

#include <cstring>
#include <ctime>

#include "mote/cpp/failure.hpp"

namespace mote::device {
namespace {

namespace chrono = std::chrono;

constexpr std::array<std::pair<int, int>, 6> ranges{{{0, 1}, {0, 4}, {1, 12}, {1, 7}, {0, 23}, {-780, 840}}};

chrono::year year_of(std::int64_t unix_time) {
  return chrono::year_month_day(chrono::floor<chrono::days>(chrono::sys_seconds(chrono::seconds(unix_time)))).year();
}

}  // namespace

bool ZoneRule::read(const std::string& text) {
  auto taken = fields;
  const char* rest = text.c_str();
  for (std::size_t index = 0; *rest != '\0'; ++index) {
    char* end = nullptr;
    const long value = std::strtol(rest, &end, 10);
    if (index == taken.size() || end == rest || value < ranges.at(index).first || value > ranges.at(index).second)
      return false;
    taken.at(index) = static_cast<int>(value);
    rest = end + std::strspn(end, ", ");
  }
  fields = taken;
  return true;
}

std::string ZoneRule::text() const {
  std::string text;
  for (const int field : fields) text += concat(text.empty() ? "" : ",", field);
  return text;
}

chrono::local_seconds ZoneRule::time_in(chrono::year year) const {
  const auto [hemisphere, week, month, day, hour, minutes] = fields;
  const chrono::weekday weekday(day - 1);
  const auto date = week == 0 ? chrono::local_days(year / month / weekday[chrono::last])
                              : chrono::local_days(year / month / weekday[week]);
  return date + chrono::hours(hour);
}

void Zone::reload() {
  uses_rules_ = store_.text("Timezone") == follows_rules;
  fixed_.reset();
  if (!uses_rules_ && store_.is_stored("Timezone"))
    fixed_.emplace(std::clamp<std::int64_t>(store_.number("Timezone"), -900, 900));
  standard_.read(store_.text("TimeStd"));
  daylight_.read(store_.text("TimeDst"));
}

std::int32_t Zone::utc_offset(std::int64_t unix_time) const {
  if (fixed_) return static_cast<std::int32_t>(chrono::seconds(*fixed_).count());
  if (!uses_rules_) {
    const std::time_t seconds = unix_time;
    std::tm local{};
    ::localtime_r(&seconds, &local);
    return static_cast<std::int32_t>(local.tm_gmtoff);
  }
  const chrono::local_seconds now{chrono::seconds(unix_time)};
  const auto start = daylight_.time_in(year_of(unix_time)) - standard_.offset();
  const auto end = standard_.time_in(year_of(unix_time)) - daylight_.offset();
  // South of the equator, it ends in a year before it starts.
  const bool is_daylight = start < end ? now >= start && now < end : now >= start || now < end;
  return static_cast<std::int32_t>(chrono::seconds((is_daylight ? daylight_ : standard_).offset()).count());
}

std::array<chrono::local_seconds, 2> Zone::changes(std::int64_t unix_time) const {
  constexpr std::int64_t day = 86'400;
  constexpr std::int64_t finest = 900;
  const chrono::local_seconds new_year = chrono::local_days(year_of(unix_time) / 1 / 1);
  std::array found{new_year, new_year};
  const std::int64_t first = new_year.time_since_epoch().count();
  for (std::int64_t time = first; time < first + 365 * day; time += day) {
    const std::int32_t before = utc_offset(time);
    if (utc_offset(time + day) == before) continue;
    std::int64_t change = time;
    while (utc_offset(change) == before) change += finest;
    found.at(utc_offset(change) > before ? 0 : 1) = chrono::local_seconds(chrono::seconds(change + before));
  }
  return found;
}

std::string Zone::describe(std::int64_t unix_time) const {
  if (uses_rules_) return std::string(follows_rules);
  const int minutes = utc_offset(unix_time) / 60;
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "\"%c%02d:%02d\"", minutes < 0 ? '-' : '+', std::abs(minutes) / 60,
                std::abs(minutes) % 60);
  return text.data();
}

}  // namespace mote::device
