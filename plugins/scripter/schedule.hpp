// The sections that run by the clock.
#pragma once

#include <array>

#include "mote/cpp/host.hpp"

namespace mote::scripter {

class Running;

class Schedule {
 public:
  static constexpr int ticker_count = 4;
  static constexpr int task_count = 2;

  Schedule(Running& script, const Slot& slot) : script_(script), slot_(slot) {}

  /// >F, >S, and the variables that count seconds.
  void start();
  // Both are numbered from 1.
  void set_ticker(int number, Duration delay);
  /// False if there is no such section.
  bool start_task(int number, Duration period);
  /// Whether the call comes from one of those.
  [[nodiscard]] bool is_task(Call call) const;

 private:
  struct Task {
    std::optional<Timer> timer;
    std::optional<std::int32_t> function;
    bool is_busy = false;
  };

  void repeat(std::optional<Timer>& timer, const char* name, Duration period, bool keeps_alive);

  Running& script_;
  Slot slot_;
  std::optional<Timer> fast_;
  std::optional<Timer> second_;
  std::array<std::optional<Timer>, ticker_count> tickers_;
  std::array<Task, task_count> tasks_;
};

}  // namespace mote::scripter
