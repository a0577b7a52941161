#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <optional>

namespace mote {

/// Microseconds: a duration, or the time since the runtime started.
using Time = std::int64_t;

inline constexpr Time never = INT64_MAX;

/// Without overflow, for any duration that a pack may pass.
constexpr Time after(Time time, Time duration) { return time + std::clamp<Time>(duration, 0, never - time); }

class Clock {
 public:
  /// `start` sets the calendar, in microseconds since 1970. A real clock without one follows the system's.
  Clock(bool is_virtual, std::optional<Time> start) : is_virtual_(is_virtual), start_(start) {
    if (is_virtual && !start) start_ = system_time() / 1'000'000 * 1'000'000;
  }

  [[nodiscard]] bool is_virtual() const { return is_virtual_; }
  [[nodiscard]] Time now() const { return is_virtual_ ? virtual_now_ : real_time() - origin_; }
  [[nodiscard]] Time wall_clock() const { return start_ ? *start_ + now() : system_time(); }

  /// For a virtual clock.
  void advance_to(Time time) { virtual_now_ = std::max(virtual_now_, time); }

  /// From an arbitrary origin, whatever kind this clock is.
  static Time real_time() { return microseconds(std::chrono::steady_clock::now()); }

 private:
  static Time system_time() { return microseconds(std::chrono::system_clock::now()); }
  static Time microseconds(auto point) {
    return std::chrono::duration_cast<std::chrono::microseconds>(point.time_since_epoch()).count();
  }

  bool is_virtual_;
  std::optional<Time> start_;
  Time origin_ = real_time();
  Time virtual_now_ = 0;
};

}  // namespace mote
