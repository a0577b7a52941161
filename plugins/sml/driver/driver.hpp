// Loads the descriptor while Rule1 is on, and hands its values to the device.
#pragma once

#include "driver/code.hpp"
#include "driver/site.hpp"
#include "mote/cpp/agenda.hpp"
#include "mote/services/sensors.h"

namespace mote::sml {

class Driver : public PackState {
 public:
  /// The bits of `tasm_smlj`.
  enum Option { sends_json = 1, at_line_start = 2, hides_rows = 4 };

  /// A descriptor that is part of a program's source.
  struct Embedded {
    mote_slot* slot;
    std::string path;
    std::string text;
    bool has_default_pins;
  };

  explicit Driver(Host table);
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;
  ~Driver() override;

  void services_changed() override;

  /// Starts it if that is due. Null while it does not run.
  Site* site();
  /// Reads the descriptor again.
  void restart();
  /// Has that one read in place of the file, from the next start on. An empty text ends that.
  void embed(Embedded descriptor);
  /// For when a program has set the variables of the placeholders.
  void restart_if_started();
  /// What stands for `%name%`.
  [[nodiscard]] std::optional<Variable> find_variable(const std::string& name) const;
  /// Gives that meter its line anew, if it runs.
  void reconnect(int meter);
  /// Closes the ports until as many calls of `resume` have come.
  void suspend();
  void resume();
  /// Why `site` is null.
  [[nodiscard]] const std::string& idle_reason() const { return idle_reason_; }

  [[nodiscard]] int options() const { return static_cast<int>(facts.number("Smlj")); }
  /// With 0 none.
  void dump(int meter);
  /// Or with nothing, none.
  void show_activity_on(std::optional<int> pin);

  Host host;
  Facts facts{host};
  std::vector<Slot> programs;
  SimulatedMeters simulated;
  DescriptorCode code{host};
  /// The meter whose input the LED shows; or 0 for all.
  int shown_meter = 0;
  /// Sees each meter's input.
  std::function<void(const MeterLine&, std::string_view)> tap;

 private:
  void follow_switch();
  void load();
  void start_code(const std::string& path, const std::string& text);
  void note_input(Meter& meter, std::string_view bytes);

  const mote_sensors& sensors_;
  const mote_pins& pins_;
  mote_id source_ = 0;
  std::string last_text_;  // for the service to point into
  std::optional<Site> site_;
  std::optional<Embedded> embedded_;
  bool has_code_of_file_ = false;
  Agenda agenda_{host};
  bool has_tried_ = false;
  int suspensions_ = 0;
  std::string idle_reason_;
  Duration retry_pause_{};
  int dumped_meter_ = 0;
  mote_id led_ = 0;
  bool is_led_on_ = false;
  Timer start_;
  Listener listener_;
};

}  // namespace mote::sml
