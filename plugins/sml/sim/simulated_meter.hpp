// A meter that a scenario has put in place of a real one. It speaks the protocol that the descriptor expects.
#pragma once

#include "driver/line.hpp"
#include "survey/obis.hpp"

namespace mote::sml {

struct SimulatedReading {
  Obis code;
  std::string written;  // the code, for a line of text
  std::optional<double> number{};
  std::string unit{};  // or the text, if there is no number
};

class SimulatedMeter {
 public:
  void set(SimulatedReading reading);
  /// Lets its totals follow its power up to then.
  void advance(Duration now);

  [[nodiscard]] std::string sml_frame() const;
  [[nodiscard]] std::string text_telegram() const;
  /// Both from the unit to the last byte of data.
  [[nodiscard]] std::string modbus_reply(std::string_view request) const;

  /// Both holding and input registers, of every unit.
  std::map<int, std::uint16_t> registers;
  Duration period = std::chrono::seconds(1);
  bool is_silent = false;

 private:
  /// By its groups C, D and E; or null.
  SimulatedReading* find(const std::array<std::uint8_t, 3>& middle);

  std::vector<SimulatedReading> readings_;
  std::optional<Duration> time_;
};

/// By the numbers of the descriptor's meters.
using SimulatedMeters = std::map<int, SimulatedMeter>;

/// Both meters must outlive it.
std::unique_ptr<Line> simulated_line(Host host, const MeterLine& spec, SimulatedMeter& meter, Line::Events events);

}  // namespace mote::sml
