// A descriptor at work: its meters, counters and values.
#pragma once

#include <list>

#include "driver/counter.hpp"
#include "driver/meter.hpp"
#include "reading/output.hpp"
#include "sim/simulated_meter.hpp"

namespace mote::sml {

class Site {
 public:
  using InputAction = std::function<void(Meter&, std::string_view)>;

  /// A meter that is among `simulated` opens no port. Those must outlive it.
  Site(Host host, Descriptor read, SimulatedMeters& simulated, const InputAction& on_input,
       std::function<void(std::size_t)> on_urgent);

  /// By its number; or null if it has no line.
  Meter* find(int number);
  /// Gives it its line anew.
  void connect(Meter& meter);
  /// A list with an object for each.
  [[nodiscard]] std::string describe() const;

  const Descriptor descriptor;
  Values values{descriptor};
  const Output output{descriptor, values};
  std::list<Meter> meters;
  /// By their meters' numbers.
  std::map<int, Counter> counters;

 private:
  void start_rates();
  void examine();

  Host host_;
  SimulatedMeters& simulated_;
  std::list<Timer> rates_;
  Timer examination_;
  std::optional<Lifeline> lifeline_;
};

}  // namespace mote::sml
