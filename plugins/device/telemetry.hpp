// The messages STATE and SENSOR.
#pragma once

#include "mote/cpp/host.hpp"
#include "mote/cpp/json.hpp"

namespace mote::device {

struct Device;

class Telemetry {
 public:
  explicit Telemetry(Device& device);

  [[nodiscard]] std::string state() const;
  /// The SENSOR object with these members.
  [[nodiscard]] std::string sensor(const std::string& members) const;
  /// The same with those of all sources before them.
  [[nodiscard]] std::string whole_sensor(const std::string& reported, bool names_only = false) const;
  /// As the fact SensorSample.
  [[nodiscard]] const std::string& sample() const { return sample_; }

  /// Counts the period from now.
  void schedule();
  /// Soon, and then after each period.
  void send();
  void send_state_soon();
  /// Looks for values that the sample lacks, without sending any.
  void explore();
  void forget_sample() { sample_.clear(); }

 private:
  void learn(const std::string& reported);

  Device& device_;
  std::string sample_;
  bool is_collecting_ = false;
  Timer timer_;
};

/// As 2T03:04:05.
std::string duration_text(Duration duration);

}  // namespace mote::device
