// The sensors that the kernel has drivers for: hwmon and IIO devices.
#pragma once

#include <map>

#include "mote/cpp/worker.hpp"

namespace mote::device {

/// Reads them on a thread, for a conversion can take a second.
class Probes {
 public:
  /// `has_read` is called after each round.
  Probes(Host host, std::function<void()> has_read);

  /// From the latest round. A sensor that failed in it has no values, rather than old ones.
  [[nodiscard]] const std::string& members() const { return members_; }
  [[nodiscard]] bool awaits_first_round() const { return !devices_.empty() && !has_read_once_; }

 private:
  struct Round {
    std::string members;
    std::map<std::string, std::string> problems;  // by sensor
  };

  void start_round();
  void take(Round round);

  Host host_;
  std::function<void()> has_read_;
  std::map<std::string, std::string> devices_;  // by their names in SENSOR
  std::string members_;
  std::map<std::string, std::string> problems_;
  bool has_read_once_ = false;
  Timer timer_;
  Worker worker_;
};

}  // namespace mote::device
