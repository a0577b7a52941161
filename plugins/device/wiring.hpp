// The pins that the device holds, through the service of the pack gpio, which may come and go.
#pragma once

#include <set>

#include "mote/cpp/host.hpp"
#include "mote/services/pins.h"

namespace mote::device {

class Wire;

class Wiring {
 public:
  explicit Wiring(Host host) : host_(host), return_(host, [this] { load(); }) {}

  /// Loads the pack if any wire needs it, and claims their pins. Throws BadSetting for one that cannot be had.
  void connect();
  void services_changed();
  /// Whether there are pins now. It loads the pack.
  bool load();

 private:
  friend class Wire;

  Host host_;
  const mote_pins* pins_ = nullptr;
  std::set<Wire*> wires_;
  Timer return_;
};

/// A pin as the manifest writes it: `17`, `17-low` or `virtual`.
struct PinChoice {
  /// Throws BadSetting.
  static PinChoice read(Host host, const std::string& key);

  std::optional<int> pin;
  bool is_inverted = false;
  std::string key{};
};

class Wire {
 public:
  using EdgeAction = std::function<void(bool level, Duration time)>;

  /// With an action it is an input: pulled up, or down if it is inverted. Without, it is an output.
  Wire(Wiring& wiring, PinChoice choice, EdgeAction on_edge = {});
  Wire(const Wire&) = delete;
  Wire& operator=(const Wire&) = delete;
  ~Wire();

  /// From 0 for off to 1 for on.
  void drive(double share);
  /// An input without a pin has the level of its pull.
  [[nodiscard]] bool level() const;
  [[nodiscard]] bool resting_level() const { return !choice_.is_inverted; }

 private:
  friend class Wiring;

  void claim();

  Wiring& wiring_;
  PinChoice choice_;
  EdgeAction on_edge_;
  double share_ = 0;
  bool is_dimmed_ = false;
  mote_id claim_ = 0;
};

}  // namespace mote::device
