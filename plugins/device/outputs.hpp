// The relays and the light. Here they count from 0.
#pragma once

#include "herald.hpp"
#include "mote/cpp/json.hpp"
#include "wiring.hpp"

namespace mote::device {

/// As the command Power numbers them.
enum class Switching : std::uint8_t { off, on, toggle, blink, stop_blinking };

/// If the manifest has none, there is one without a pin, which shows in STATE and discovery once it has been switched.
class Outputs {
 public:
  /// `changed` is called after each change that others are told of.
  Outputs(Host host, Store& store, Herald& herald, Wiring& wiring, std::function<void()> changed);

  [[nodiscard]] int count() const { return static_cast<int>(outputs_.size()); }
  [[nodiscard]] bool is_on(int index) const { return (mask_ >> index & 1) != 0; }
  [[nodiscard]] std::int32_t mask() const { return mask_; }
  /// The output that Dimmer works on.
  [[nodiscard]] std::optional<int> light() const;
  /// As the fact Outputs has them.
  [[nodiscard]] std::string kinds() const;
  /// POWER or POWERn.
  [[nodiscard]] std::string key(int index) const;
  /// That member, with Dimmer after it if asked.
  [[nodiscard]] JsonObject describe(int index, bool with_dimmer = false) const;
  /// For STATE.
  [[nodiscard]] JsonObject describe_all() const;

  /// As PowerOnState says.
  void power_on();
  // These tell nobody: the caller replies and calls `confirm`, or else calls `announce`.
  void apply(int index, Switching action);
  void dim(int per_cent);
  /// Sends the bare state, after the reply.
  void confirm(int index);
  void announce(int index, bool with_dimmer = false);

  /// For the next change of the light only, in place of Fade and Speed.
  std::optional<bool> next_fade;
  std::optional<int> next_speed;

 private:
  struct Output {
    Output(Host host, Wiring& wiring, PinChoice choice, std::function<void()> on_blink)
        : wire(wiring, std::move(choice)), blinking(host, std::move(on_blink)) {}

    Wire wire;
    Timer blinking;
    std::optional<std::int64_t> flips_left;  // while it blinks; below 0 for no end
    bool told = false;                       // the state that others were last told of
  };

  void add(Wiring& wiring, PinChoice choice);
  [[nodiscard]] bool is_shown() const { return !is_implied_ || store_.is_stored("Power"); }
  void drive(int index);
  void blink(int index);
  void start_fade(double target);
  void fade();

  Host host_;
  Store& store_;
  Herald& herald_;
  std::function<void()> changed_;
  std::deque<Output> outputs_;
  bool is_implied_ = false;
  bool has_dimmer_ = false;
  std::int32_t mask_ = 0;
  double brightness_ = 0;
  double target_ = 0;
  double fade_step_ = 0;
  Timer fading_;
};

}  // namespace mote::device
