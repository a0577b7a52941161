// What is known of an int: that it lies between two bounds.
#pragma once

#include <algorithm>
#include <cstdint>

namespace mote::jit {

struct Range {
  std::int32_t low = INT32_MIN;
  std::int32_t high = INT32_MAX;

  static constexpr Range exactly(std::int32_t value) { return {value, value}; }
  static constexpr Range from(std::int32_t low) { return {low, INT32_MAX}; }
  /// Every int if a bound does not fit, since the result may then have wrapped.
  static constexpr Range between(std::int64_t low, std::int64_t high) {
    if (low < INT32_MIN || high > INT32_MAX) return {};
    return {static_cast<std::int32_t>(low), static_cast<std::int32_t>(high)};
  }

  [[nodiscard]] bool is_exact() const { return low == high; }
  [[nodiscard]] bool is_natural() const { return low >= 0; }
  [[nodiscard]] bool contains(std::int32_t value) const { return low <= value && value <= high; }
  [[nodiscard]] Range hull(Range other) const { return {std::min(low, other.low), std::max(high, other.high)}; }
  /// Two ranges with nothing in common belong to code that never runs, where any answer will do.
  [[nodiscard]] Range meet(Range other) const {
    const Range common{std::max(low, other.low), std::min(high, other.high)};
    return common.low <= common.high ? common : *this;
  }
  bool operator==(const Range&) const = default;
};

}  // namespace mote::jit
