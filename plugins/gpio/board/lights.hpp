// The LED strips and the DMX universe: what they show, and who holds them.
#pragma once

#include <map>

#include "board/transfers.hpp"
#include "serial/ports.hpp"

namespace mote::gpio {

inline constexpr int dmx_channel_count = 512;

class Lights {
 public:
  struct Pixels {
    const Owner* owner = nullptr;
    std::vector<Colour> colours;
    bool has_white = false;
  };

  Lights(Host host, Backend& backend, Pins& pins, Ports& ports);

  /// By pin. They stay when their owner has gone.
  [[nodiscard]] const std::map<int, Pixels>& strips() const { return strips_; }
  /// Holds the strip and changes some of its pixels. Returns the work that shows all of them.
  Work paint(const Owner& owner, int pin, std::size_t first, const std::vector<Colour>& colours, bool has_white);

  /// The universe moves to this pin, with all channels at 0.
  Port& start_dmx(const Owner& owner, int pin);
  void stop_dmx();
  void write_dmx(const Owner& owner, int channel, int value);
  /// Channels count from 1.
  [[nodiscard]] int dmx_value(int channel) const { return static_cast<std::uint8_t>(dmx_frame_.at(channel)); }

  /// Turns them off, unless their safe state is `keep`.
  void release_all(const Owner& owner);

 private:
  Work show(int pin);
  void check_dmx_owner(const Owner& owner) const;
  void clear_dmx();
  void watch_dmx();

  Host host_;
  Backend& backend_;
  Pins& pins_;
  Ports& ports_;
  std::map<int, Pixels> strips_;

  const Owner* dmx_owner_ = nullptr;
  std::unique_ptr<Port> dmx_port_;
  std::string dmx_frame_ = std::string(1 + dmx_channel_count, '\0');  // after the start code
  Timer dmx_refresh_;
  Timer dmx_watchdog_;
  Duration dmx_patience_;
  std::optional<Duration> last_dmx_write_;  // while the watchdog runs
};

}  // namespace mote::gpio
