// The hardware of one runtime, whichever back end it has.
#pragma once

#include "board/lights.hpp"

namespace mote::gpio {

class Simulation;

struct Board {
  explicit Board(Host table);

  /// Throws a Failure on Linux.
  [[nodiscard]] Simulation& simulated() const;
  /// Throws a Failure.
  void claim_address(const Owner& owner, int bus, int address);
  void release_all(const Owner& owner);

  Host host;
  Observers observers;
  std::unique_ptr<Backend> backend;
  Simulation* simulation;  // the back end, or null
  int pwm_range;
  Pins pins;
  Ports ports;
  Lights lights;
  /// By bus and address.
  std::map<std::pair<int, int>, const Owner*> i2c_claims;
};

}  // namespace mote::gpio
