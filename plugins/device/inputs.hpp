// The switches, buttons and counters. Their numbers count from 1.
#pragma once

#include "outputs.hpp"

namespace mote::device {

class Inputs {
 public:
  Inputs(Host host, Store& store, Herald& herald, Wiring& wiring, Outputs& outputs);

  /// Its pin's level once that has been steady; or nothing if there is no such switch.
  [[nodiscard]] std::optional<bool> switch_level(int number) const;
  [[nodiscard]] bool has_button(int number) const { return buttons_.contains(number); }
  [[nodiscard]] bool is_pressed(int number) const { return has_button(number) && buttons_.at(number).is_pressed(); }
  [[nodiscard]] bool has_counter(int number) const { return counters_.contains(number); }
  /// For SENSOR.
  [[nodiscard]] std::string members() const;

 private:
  /// A pin whose changes count once it has been steady.
  struct Contact {
    Contact(Host host, Wiring& wiring, PinChoice choice, std::function<void()> changed);

    bool level = false;
    Timer settling;
    Wire wire;
    Timer first_look;
  };

  struct Button : Contact {
    Button(Inputs& inputs, Wiring& wiring, PinChoice choice, int number);
    [[nodiscard]] bool is_pressed() const { return level != wire.resting_level(); }

    int presses = 0;
    Timer deciding;  // whether it is held, or pressed again
  };

  struct Counter {
    Counter(Inputs& inputs, Wiring& wiring, PinChoice choice, int number);

    bool level = false;
    Duration start = Duration::max();  // of the first look, which has seen what all edges until then did
    std::optional<Duration> last_count;
    Wire wire;
    Timer first_look;
  };

  [[nodiscard]] const char* switch_state(int number) const;
  void switched(int number);
  void pressed(int number);
  void decide(int number);
  void count(int number, bool level, Duration time);
  void report(const char* kind, int number, const char* action) const;
  void operate(int number, Switching action);

  Host host_;
  Store& store_;
  Herald& herald_;
  Outputs& outputs_;
  std::map<int, Contact> switches_;
  std::map<int, Button> buttons_;
  std::map<int, Counter> counters_;
};

}  // namespace mote::device
