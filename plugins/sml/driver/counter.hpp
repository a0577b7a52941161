// A meter that gives pulses on a pin.
#pragma once

#include "mote/cpp/device.hpp"
#include "mote/services/pins.h"
#include "reading/values.hpp"

namespace mote::sml {

/// Of the counter with that number, from 1, whether it runs or not.
std::uint32_t stored_count(Host host, int number);
void store_count(Host host, int number, std::uint32_t count, bool is_urgent);

class Counter {
 public:
  /// `index` is its meter's, and `number` its place among the counters. The descriptor and the values must outlive it.
  Counter(Host host, const Descriptor& descriptor, std::size_t index, int number, Values& values);
  Counter(const Counter&) = delete;
  Counter& operator=(const Counter&) = delete;
  ~Counter() { pins_.release(pins_.self, claim_); }

  /// After the stored count has been set.
  void reload();
  [[nodiscard]] bool has_pin() const { return claim_ != 0; }

 private:
  void sample();
  void take_edge(bool level, Duration time);
  void give(Pulses kind, double value);

  Host host_;
  const Descriptor& descriptor_;
  std::size_t index_;
  int number_;
  Values& values_;
  const mote_pins& pins_;
  mote_id claim_;
  Duration debounce_;
  std::uint32_t count_ = 0;
  bool level_ = true;
  std::optional<Duration> last_edge_;  // that counted, in either direction
  std::optional<Duration> last_pulse_;
  Timer sampling_;
  Timer idling_;
};

}  // namespace mote::sml
