// One meter on its line.
#pragma once

#include "driver/diagnosis.hpp"
#include "driver/poller.hpp"
#include "mote/cpp/json.hpp"

namespace mote::sml {

class Meter {
 public:
  using Connector = std::function<std::unique_ptr<Line>(bool can_wait, Line::Events)>;

  /// `on_input` sees the bytes before they are decoded. The descriptor and the values must outlive it.
  Meter(Host host, const Descriptor& descriptor, std::size_t index, Values& values,
        std::function<void(Meter&, std::string_view)> on_input);

  /// In place of the line that it has.
  void connect(const Connector& make_line);
  /// Logs its input, and decodes nothing.
  void set_dumping(bool is_on);
  /// Takes the oldest of the last bytes that have come.
  std::string take_input(std::size_t most);
  /// Logs a change of its state.
  void examine();
  [[nodiscard]] JsonObject describe() const;

  const MeterLine& spec;
  /// As a program has last set it, but for the baud rate.
  mote_serial_format format = spec.format;
  Reader reader;
  std::unique_ptr<Line> line;
  std::optional<Poller> poller;

 private:
  void receive(std::string_view bytes);
  void pause();
  void dump(bool is_all);
  [[nodiscard]] Finding find() const;

  Host host_;
  Values& values_;
  std::function<void(Meter&, std::string_view)> on_input_;
  Diagnosis diagnosis_;
  std::string logged_state_ = "ok";
  std::string recent_;
  std::optional<std::string> undumped_;  // while it is dumping
  Timer pause_;
};

}  // namespace mote::sml
