// The device's time zone: the system's, until the command Timezone sets a fixed offset or the two rules.
#pragma once

#include <array>

#include "store.hpp"

namespace mote::device {

/// As Timezone keeps it when the rules apply.
inline constexpr std::string_view follows_rules = "99";

/// When daylight saving starts or ends.
struct ZoneRule {
  static constexpr std::array names{"Hemisphere", "Week", "Month", "Day", "Hour", "Offset"};

  /// Takes the fields that the text has, separated by commas. False, with none taken, if one is out of its range.
  bool read(const std::string& text);
  [[nodiscard]] std::string text() const;
  /// In the local time that it ends.
  [[nodiscard]] std::chrono::local_seconds time_in(std::chrono::year year) const;
  [[nodiscard]] std::chrono::minutes offset() const { return std::chrono::minutes(fields[5]); }

  std::array<int, names.size()> fields{0, 0, 1, 1, 0, 0};
};

class Zone {
 public:
  explicit Zone(const Store& store) : store_(store) { reload(); }

  /// After a change of Timezone, TimeStd or TimeDst.
  void reload();
  [[nodiscard]] std::int32_t utc_offset(std::int64_t unix_time) const;
  /// When, in the year of that time, the offset rises and when it falls: in the local time before; or New Year.
  [[nodiscard]] std::array<std::chrono::local_seconds, 2> changes(std::int64_t unix_time) const;
  /// As Timezone replies it, in JSON.
  [[nodiscard]] std::string describe(std::int64_t unix_time) const;

 private:
  const Store& store_;
  bool uses_rules_ = false;
  std::optional<std::chrono::minutes> fixed_;
  ZoneRule standard_;
  ZoneRule daylight_;
};

}  // namespace mote::device
