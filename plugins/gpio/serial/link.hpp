// What a serial port is connected to, and the bytes that have come from there.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "mote/cpp/host.hpp"
#include "mote/services/serial.h"

namespace mote::gpio {

inline bool is_valid(const mote_serial_format& format) {
  return format.baud > 0 && format.data_bits >= 5 && format.data_bits <= 8 &&
         std::string_view("NEO").find(format.parity) != std::string_view::npos &&
         (format.stop_bits == 1 || format.stop_bits == 2);
}

/// With its start, parity and stop bits.
inline std::int64_t bits_per_byte(const mote_serial_format& format) {
  return 1 + format.data_bits + (format.parity != 'N' ? 1 : 0) + format.stop_bits;
}

inline Duration time_to_send(std::size_t count, const mote_serial_format& format) {
  return Duration((static_cast<std::int64_t>(count) * bits_per_byte(format) * 1'000'000 + format.baud - 1) /
                  format.baud);
}

/// No function blocks.
class Link {
 public:
  explicit Link(std::size_t capacity) : capacity_(capacity) {}
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  virtual ~Link() = default;

  /// Whether what is written leaves the process.
  [[nodiscard]] virtual bool is_real() const = 0;
  virtual void write(std::string_view bytes) = 0;
  virtual void write_after_break(std::string_view bytes) = 0;
  virtual void set_format(const mote_serial_format& format) = 0;
  /// Has bytes arrive, as if from the far end.
  virtual void feed(std::string_view bytes) = 0;
  /// Ends it, and returns what was fed and has not arrived yet.
  virtual std::string close() = 0;

  /// False while it is first opened, and while the kernel has not taken all that was written.
  [[nodiscard]] virtual bool is_settled() const { return true; }
  /// Why there is no device now; or empty.
  [[nodiscard]] const std::string& problem() const { return problem_; }

  std::size_t available() {
    if (unread() == 0 || !is_real()) refresh();
    return unread();
  }

  /// Or -1.
  int read() {
    if (unread() == 0 && available() == 0) return -1;
    const auto byte = static_cast<std::uint8_t>(input_[taken_++]);
    if (taken_ > capacity_ / 2) {
      input_.erase(0, std::exchange(taken_, 0));
      refresh();
    }
    return byte;
  }

  /// Called once, when it has settled.
  std::function<void()> on_settled;
  /// If set, it gets the bytes instead of `read`.
  std::function<void(std::string_view)> listener;
  /// For how long the listener's bytes may be left with the kernel.
  Duration patience{};
  /// Called each time that the device has gone.
  std::function<void()> on_lost;

 protected:
  /// Takes in what has arrived.
  virtual void refresh() = 0;

  [[nodiscard]] std::size_t unread() const { return input_.size() - taken_; }
  [[nodiscard]] std::size_t room() const { return capacity_ - std::min(unread(), capacity_); }
  void receive(std::string_view bytes) {
    if (listener && !bytes.empty()) return listener(bytes);
    input_ += bytes;
  }
  void set_problem(std::string problem) { problem_ = std::move(problem); }

 private:
  std::size_t capacity_;
  std::string input_;
  std::size_t taken_ = 0;
  std::string problem_;
};

}  // namespace mote::gpio
