// The simulated pins, and the wires between them.
#pragma once

#include "hardware.hpp"

namespace mote::gpio {

class Trace;

/// What the world outside does to a pin. An output is stronger than any of these, and a pull is the weakest.
enum class Outside : std::uint8_t { open, low, high, pull_down, pull_up };

/// Throws a Failure.
Outside parse_outside(std::string_view word);

/// A pin that nothing drives or pulls reads as low.
class Nets {
 public:
  Nets(Host host, const Observers& observers);
  Nets(const Nets&) = delete;
  Nets& operator=(const Nets&) = delete;
  ~Nets();

  std::shared_ptr<Line> open_line(int pin);

  [[nodiscard]] bool level(int pin) const { return net_of(pin).level; }
  /// The share of the time for which it is high.
  [[nodiscard]] double duty(int pin) const;
  [[nodiscard]] int analog(int pin) const;
  [[nodiscard]] bool are_joined(int one, int other) const { return pins_[one].net == pins_[other].net; }

  /// Returns what it was connected to before.
  Outside connect(int pin, Outside outside);
  void set_analog(int pin, int value) { net_of(pin).analog = value; }
  /// Gives the pin a pull-up, and calls the action at each edge for as long as the board lives.
  void attach(int pin, std::function<void(bool)> action);

 private:
  friend class SimulatedLine;

  struct Pin {
    int net = 0;
    mote_pin_mode mode = MOTE_PIN_INPUT;
    bool level = false;
    std::optional<double> duty;
    Outside outside = Outside::open;
    EdgeAction on_edge;
  };

  struct Net {
    std::vector<int> pins;
    bool level = false;
    bool is_shorted = false;  // or has been
    std::optional<double> duty;
    std::optional<int> analog;
    std::vector<std::function<void(bool)>> attached;
  };

  [[nodiscard]] const Net& net_of(int pin) const { return nets_[pins_[pin].net]; }
  Net& net_of(int pin) { return nets_[pins_[pin].net]; }
  void join(int one, int other);
  void update(int pin);
  void report_short(Net& net);
  void announce(const Net& net, bool is_edge);

  Host host_;
  const Observers& observers_;
  std::array<Pin, pin_count> pins_;
  std::array<Net, pin_count> nets_;
  std::unique_ptr<Trace> trace_;
};

}  // namespace mote::gpio
