// The window in which a passcode is taken, and the fail-safe that undoes what is not completed (Core, 5.5 and 11.10).
#pragma once

#include "crypto/spake.hpp"
#include "security/store.hpp"
#include "transport/sessions.hpp"

namespace mote::matter {

struct Window {
  /// With the node's passcode, or with one that an administrator has chosen.
  enum class Kind : std::uint8_t { own, enhanced };

  Kind kind;
  Verifier verifier;
  std::uint16_t discriminator;
  FabricIndex opener = 0;
  std::uint16_t opener_vendor = 0;
  std::string instance = hex_of(random_bytes(8));
  int failures = 0;
};

struct FailSafe {
  FabricIndex fabric = 0;  // or none yet
  Duration latest_end{};
  std::uint16_t session = 0;     // of the passcode, with which it ends
  std::optional<KeyPair> key{};  // of the latest signing request
  bool is_key_for_update = false;
  Octets root{};
  bool has_certificate = false;
};

class Commissioning {
 public:
  static constexpr std::chrono::seconds usual_fail_safe{60};
  static constexpr std::chrono::seconds longest_fail_safe{900};

  Commissioning(Platform& platform, Store& store, Sessions& sessions)
      : platform_(platform), store_(store), sessions_(sessions) {}

  /// With the node's own passcode.
  [[nodiscard]] Window own_window() const { return {Window::Kind::own, Verifier::of(passcode), discriminator}; }
  void open(Window opened, Duration time);
  void close();
  /// Whether a passcode may be tried now. One commissioner is served at a time.
  [[nodiscard]] bool is_listening() const { return window && !fail_safe; }
  void count_failure();

  void arm(FabricIndex fabric, Duration time, std::uint16_t session = 0);
  void expire();
  /// False if the fabric cannot be saved. The fail-safe then stays armed.
  bool complete();
  void remove_fabric(FabricIndex index);

  std::uint32_t passcode = 0;
  std::uint16_t discriminator = 0;
  /// For the window that opens whenever the node is left without a fabric.
  Duration window_time = std::chrono::minutes(15);
  std::optional<Window> window;
  std::optional<FailSafe> fail_safe;
  /// The window or the fabrics.
  std::function<void()> on_change;
  std::function<void()> on_disarm;

 private:
  void disarm();

  Platform& platform_;
  Store& store_;
  Sessions& sessions_;
  Alarm window_end_{platform_, [this] { close(); }};
  Alarm fail_safe_end_{platform_, [this] { expire(); }};
};

}  // namespace mote::matter
