// Who holds each pin, and what it is set to.
#pragma once

#include "hardware.hpp"

namespace mote::gpio {

/// A program, or one claim of another pack. It is known by its address.
struct Owner {
  std::string name;  // "the program 'blink'"
  /// Ends its claim, for `gpioInit`. Empty if it does not give way.
  std::function<void()> evict{};
};

/// Each function that takes a pin throws a Failure if it does not exist, cannot be opened or is another owner's.
class Pins {
 public:
  struct Pin {
    const Owner* owner = nullptr;
    std::shared_ptr<Line> line;  // open without an owner if the pin is only read
    mote_pin_mode mode = MOTE_PIN_RESERVED;
    bool level = false;  // that it has, or would have as an output
    std::optional<double> duty;
    Safe safe = Safe::input;

    [[nodiscard]] bool is_output() const { return mode >= MOTE_PIN_OUTPUT; }
  };

  Pins(Host host, Backend& backend);
  Pins(const Pins&) = delete;
  Pins& operator=(const Pins&) = delete;
  ~Pins();

  static void check(int number) {
    if (number < 0 || number >= pin_count) refuse_number(number);
  }

  [[nodiscard]] const Pin& at(int number) const { return check(number), pins_[number]; }
  [[nodiscard]] Safe safe_state(int number) const { return number == main_strip ? default_safe_ : at(number).safe; }
  [[nodiscard]] bool is_free_for(const Owner& owner, int number) const;
  /// Only throws.
  void check_free_for(const Owner& owner, int number) const;

  /// Holds it without touching it, for a port or a bus.
  void reserve(const Owner& owner, int number);
  /// Undoes that, unless the owner uses it as a plain pin too.
  void unreserve(const Owner& owner, int number);
  const std::shared_ptr<Line>& configure(const Owner& owner, int number, mote_pin_mode mode,
                                         std::optional<bool> level = std::nullopt);
  /// A pin without a mode becomes an output. An input remembers the level for when it does.
  void write(const Owner& owner, int number, bool level);
  void write_duty(const Owner& owner, int number, double duty);
  /// Anyone may read any pin.
  bool read(int number);

  /// Puts an output in its safe state. It logs a failure.
  void release(int number);
  void release_all(const Owner& owner);
  /// Lets go of the lines that are only read. The next reader opens them again.
  void close_unowned();

 private:
  [[noreturn]] static void refuse_number(int number);
  Pin& open(int number);

  Host host_;
  Backend& backend_;
  Safe default_safe_;
  std::array<Pin, pin_count> pins_;
};

}  // namespace mote::gpio
