// The system calls for ttys and ptys. They may block, and throw a Failure.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "mote/cpp/descriptor.hpp"
#include "mote/services/serial.h"

namespace mote::gpio {

/// With `rts_level`, the kernel gives RTS that level while it sends, for RS-485.
Descriptor open_terminal(const std::string& path, const mote_serial_format& format, std::optional<bool> rts_level);
/// Once the output has left.
void set_terminal_format(int descriptor, const mote_serial_format& format);
/// For a descriptor that does not block.
void write_all(int descriptor, std::string_view bytes);
/// Returns when the last bit has left. `enable_driver` may be empty.
void send_and_drain(int descriptor, std::string_view bytes, bool starts_with_break,
                    const std::function<void(bool)>& enable_driver);

/// A pseudo-terminal, whose far end other programs may open and close as they like.
class Pty {
 public:
  /// Makes a symbolic link to the far end, unless `link` is empty.
  explicit Pty(std::string link);
  Pty(const Pty&) = delete;
  Pty& operator=(const Pty&) = delete;
  ~Pty();

  [[nodiscard]] const std::string& name() const { return link_.empty() ? path_ : link_; }
  [[nodiscard]] Descriptor open() const;

 private:
  Descriptor near_end_;
  Descriptor far_end_;  // while it is open, the near end sees no hang-up
  std::string path_;
  std::string link_;
};

}  // namespace mote::gpio
