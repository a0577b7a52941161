// The device of one runtime.
#pragma once

#include "backlog.hpp"
#include "inputs.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/cpp/timestamp.hpp"
#include "network.hpp"
#include "sensors.hpp"
#include "sleep.hpp"
#include "telemetry.hpp"
#include "zone.hpp"

namespace mote::device {

class Program;

/// The firmware whose commands it answers.
inline constexpr std::string_view firmware_version = "14.6.0";

struct Device : PackState {
  explicit Device(Host table);

  void load_providers() override { wiring.connect(); }
  void services_changed() override { wiring.services_changed(); }

  /// As in mote/services/device.h.
  std::string fact(std::string_view name);
  std::int64_t number(std::string_view name) { return std::strtoll(fact(name).c_str(), nullptr, 10); }
  /// With colons.
  std::string mac_text();
  /// Stores what a command has set, and tells listeners.
  void set(const std::string& name, const std::string& value);
  [[nodiscard]] std::chrono::seconds uptime() const {
    return std::chrono::floor<std::chrono::seconds>(host.now()) - boot_time_;
  }
  /// Minutes after local midnight.
  [[nodiscard]] std::array<int, 2> sunrise_and_sunset() const;
  /// Stops every program, forgets what is not stored, and starts them again.
  void restart();
  /// Has the programs told from now on when the system's clock is set.
  void watch_clock();

  Host host;
  std::vector<Program*> programs;
  /// What lasts until a restart: Var1 to Var16, Smlj and RestartReason.
  Texts passing;
  /// What other packs have set.
  Texts told;
  bool hides_finest_log = false;
  Store store;
  Zone zone{store};
  Herald herald{host, store};
  Network network;
  Wiring wiring{host};
  Outputs outputs;
  Inputs inputs{host, store, herald, wiring, outputs};
  Sensors sensors{host};
  Telemetry telemetry{*this};
  CommandSender sender{host};
  Backlog backlog{host, sender};
  Sleep sleep{host, wiring};
  Agenda agenda{host};

 private:
  void boot(const char* reason);
  std::string mac();
  std::string name_or_default(std::string_view name);

  std::chrono::seconds boot_time_{};
  Descriptor clock_notices_;
  Watch clock_watch_;
};

}  // namespace mote::device
