// The serial ports that are open, and what the manifest connects each pin to.
#pragma once

#include <map>
#include <set>

#include "board/pins.hpp"
#include "mote/cpp/transcript.hpp"
#include "serial/link.hpp"

namespace mote::gpio {

class Nets;
class Ports;
class Pty;
struct Stream;

/// What enables an RS-485 transceiver's driver.
struct Rs485 {
  std::optional<int> pin;  // or else RTS
  bool level = true;
};

/// It holds its pins until it is destroyed.
class Port {
 public:
  Port(Ports& ports, const Owner& owner, int receive_pin, int transmit_pin);
  Port(const Port&) = delete;
  Port& operator=(const Port&) = delete;
  ~Port();

  [[nodiscard]] Link& link() const { return *link_; }
  [[nodiscard]] int transmit_pin() const { return transmit_pin_; }
  [[nodiscard]] bool uses(int pin) const { return pin >= 0 && (pin == receive_pin_ || pin == transmit_pin_); }
  void write(std::string_view bytes);

 private:
  friend class Ports;

  Ports& ports_;
  const Owner& owner_;
  int receive_pin_;   // or -1
  int transmit_pin_;  // or -1
  int key_;           // the pin that the settings know it by
  std::optional<Rs485> driver_;
  std::shared_ptr<Link> link_;
};

class Ports {
 public:
  /// `nets` is null unless the board is simulated.
  Ports(Host host, Pins& pins, const Nets* nets);
  Ports(const Ports&) = delete;
  Ports& operator=(const Ports&) = delete;
  ~Ports();

  /// Throws a Failure. Whether its device is there is known once its link has settled.
  std::unique_ptr<Port> open(const Owner& owner, int receive_pin, int transmit_pin, const mote_serial_format& format,
                             std::function<void(std::string_view)> listener = {}, std::optional<Rs485> driver = {});

  /// What the settings map pins to.
  [[nodiscard]] const std::map<int, std::string>& targets() const { return targets_; }

  // For tests and commands, which name a port by either of its pins.

  /// Has bytes arrive. They wait while no port is open on the pin.
  void feed(int pin, std::string_view bytes);
  scenario::Transcript& output(int pin) { return traffic_[pin].output; }
  /// The end of what was sent since the last call.
  std::string take_recent_output(int pin) { return std::exchange(traffic_[pin].recent, {}); }

 private:
  friend class Port;

  struct Traffic {
    std::string waiting;
    bool has_played_file = false;
    scenario::Transcript output;
    std::string recent;
  };

  std::shared_ptr<Link> connect(const Port& port, const mote_serial_format& format);
  Stream describe_stream(const Port& port, const std::string& target);
  void note_output(const Port& port, std::string_view bytes);

  Host host_;
  Pins& pins_;
  const Nets* nets_;
  std::size_t capacity_;
  std::map<int, std::string> targets_;
  std::map<int, Rs485> rs485_;
  std::map<int, Traffic> traffic_;
  std::vector<Port*> open_;
  std::map<int, std::unique_ptr<Pty>> ptys_;
  std::map<std::string, std::unique_ptr<Worker>> workers_;  // by target
};

}  // namespace mote::gpio
