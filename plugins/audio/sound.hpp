// Samples, and what they come from.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <span>

namespace mote::audio {

using Sample = std::int16_t;

/// In frames a second.
inline constexpr int least_rate = 4000;
inline constexpr int most_rate = 192'000;

inline Sample saturate(std::int64_t value) {
  return static_cast<Sample>(std::clamp<std::int64_t>(value, INT16_MIN, INT16_MAX));
}

/// The value at `part` of `whole` of the way from one sample to the next.
inline Sample interpolate(Sample from, Sample to, std::int64_t part, std::int64_t whole) {
  return static_cast<Sample>(from + (to - from) * part / whole);
}

/// The root mean square.
inline std::int32_t level_of(std::span<const Sample> samples) {
  double sum = 0;
  for (const Sample sample : samples) sum += sample * sample;
  return samples.empty() ? 0 : saturate(std::llround(std::sqrt(sum / static_cast<double>(samples.size()))));
}

/// Rounded down.
inline std::int64_t frames_in(std::chrono::microseconds time, int rate) {
  return time.count() / 1'000'000 * rate + time.count() % 1'000'000 * rate / 1'000'000;
}

/// Rounded up, so that all the frames have passed by then.
inline std::chrono::microseconds time_of(std::int64_t frames, int rate) {
  return std::chrono::microseconds(frames / rate * 1'000'000 + (frames % rate * 1'000'000 + rate - 1) / rate);
}

struct Frame {
  Sample left = 0;
  Sample right = 0;

  [[nodiscard]] Sample mono() const { return static_cast<Sample>((left + right) / 2); }
};

class Sound {
 public:
  Sound() = default;
  Sound(const Sound&) = delete;
  Sound& operator=(const Sound&) = delete;
  virtual ~Sound() = default;

  /// False if there is no more. Throws a Failure.
  virtual bool next(Frame& frame) = 0;

  /// As `next`, at any rate: unchanged at its own, and else by linear interpolation.
  bool next_at(int wanted, Frame& frame) {
    if (wanted == rate) return next(frame);
    for (; phase_ >= wanted; phase_ -= wanted) {
      if (!next(frame)) return false;
      before_ = after_;
      after_ = frame;
    }
    frame = {interpolate(before_.left, after_.left, phase_, wanted),
             interpolate(before_.right, after_.right, phase_, wanted)};
    phase_ += rate;
    return true;
  }

  int rate = 0;

 private:
  Frame before_;
  Frame after_;
  int phase_ = 0;  // the way from `before_` to `after_`, of which the wanted rate is the whole
};

}  // namespace mote::audio
