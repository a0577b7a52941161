// The pins' activity as a value change dump (IEEE 1364), which PulseView and GTKWave show.
#pragma once

#include <bitset>
#include <cstdio>

#include "hardware.hpp"

namespace mote::gpio {

/// A dump starts with the list of its signals, so the changes wait in a temporary file until this is destroyed.
class Trace {
 public:
  /// Throws a Failure if the file cannot be made.
  Trace(Host host, std::string path);
  Trace(const Trace&) = delete;
  Trace& operator=(const Trace&) = delete;
  ~Trace();

  void include(int pin) { used_.set(pin); }
  void record(const std::vector<int>& pins, bool level, std::optional<double> duty);

 private:
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  void stamp();
  void finish();

  Host host_;
  std::string path_;
  File file_;
  File changes_;
  std::int64_t last_stamp_ = 0;
  std::bitset<pin_count> used_;
  std::bitset<pin_count> modulated_;
};

}  // namespace mote::gpio
