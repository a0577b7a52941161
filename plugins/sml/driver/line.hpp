// What a meter's bytes travel on.
#pragma once

#include <memory>

#include "descriptor/descriptor.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::sml {

/// It opens itself, and again when its device is back. No function blocks.
class Line {
 public:
  /// Each is called from the loop.
  struct Events {
    std::function<void(std::string_view bytes)> received;
    /// What comes next continues nothing.
    std::function<void()> restarted = [] {};
  };

  explicit Line(Events handlers) : events(std::move(handlers)) {}
  Line(const Line&) = delete;
  Line& operator=(const Line&) = delete;
  virtual ~Line() = default;

  /// False if the bytes are dropped.
  virtual bool write(std::string_view bytes) = 0;
  /// Once what was written has left.
  virtual bool set_format(const mote_serial_format& /*format*/) { return false; }
  /// Why nothing can come now; or "".
  [[nodiscard]] virtual std::string problem() const = 0;
  /// Whether an answer takes real time.
  [[nodiscard]] virtual bool is_real() const { return false; }
  /// Several requests in a row have had no answer.
  virtual void note_silence() {}
  virtual void services_changed() {}

 protected:
  Events events;
};

/// On the meter's pins. With `can_wait` its input is gathered for a moment.
std::unique_ptr<Line> serial_line(Host host, const MeterLine& meter, bool can_wait, Line::Events events);
/// To the meter's host.
std::unique_ptr<Line> tcp_line(Host host, const MeterLine& meter, Line::Events events);

}  // namespace mote::sml
