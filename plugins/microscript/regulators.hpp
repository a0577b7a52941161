// What `ton`, `tof` and `pid` keep for one id. Times are in milliseconds.
#pragma once

#include <cstdint>
#include <optional>

namespace mote::microscript {

struct TimerCall {
  std::uint32_t now;
  bool condition;
  std::int32_t preset;
  bool is_retentive;
};

/// The time between two calls counts if it was running at the earlier one.
struct Stopwatch {
  void advance(std::uint32_t now, bool runs_on);

  std::int64_t elapsed = 0;
  std::uint32_t latest = 0;
  bool is_running = false;
};

class OnDelay {
 public:
  bool step(const TimerCall& call);

 private:
  Stopwatch watch_;
  bool is_done_ = false;
};

class OffDelay {
 public:
  bool step(const TimerCall& call);

 private:
  Stopwatch watch_;
  bool has_been_on_ = false;
};

class Pid {
 public:
  struct Tuning {
    float proportional;
    float integral;
    float derivative;
    float least;
    float most;
  };

  float step(float error, float seconds, const Tuning& tuning);

 private:
  float integral_ = 0;
  std::optional<float> previous_error_;
};

struct Regulators {
  OnDelay on_delay;
  OffDelay off_delay;
  Pid pid;
};

}  // namespace mote::microscript
