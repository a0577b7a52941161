// A link to nothing real, whose input arrives at the baud rate: a simulated port, or a file that is played.
#pragma once

#include "serial/link.hpp"

namespace mote::gpio {

/// While the input buffer is full the sender waits, so nothing is lost.
class PacedLink final : public Link {
 public:
  PacedLink(Host host, std::size_t capacity, const mote_serial_format& format);

  [[nodiscard]] bool is_real() const override { return false; }
  void write(std::string_view /*bytes*/) override {}
  void write_after_break(std::string_view /*bytes*/) override {}
  void set_format(const mote_serial_format& format) override;
  void feed(std::string_view bytes) override;
  std::string close() override;

 private:
  void refresh() override;
  /// Counts the time of the remaining bytes from now.
  void restart();
  void push();

  Host host_;
  mote_serial_format format_;
  std::string wire_;
  std::size_t arrived_ = 0;
  // The byte at `first_` began at `start_`.
  std::size_t first_ = 0;
  Duration start_{};
  Timer timer_;
};

}  // namespace mote::gpio
