#include "wiring.hpp"

#include <algorithm>
#include <charconv>

namespace mote::device {

bool Wiring::load() {
  static_cast<void>(host_.load_service<mote_pins>(MOTE_PINS_SERVICE, MOTE_PINS_VERSION));
  services_changed();
  return pins_ != nullptr;
}

void Wiring::connect() {
  for (const Wire* wire : wires_) {
    if (!load()) throw BadSetting(wire->choice_.key, "needs the pack gpio; add that under 'packs', or write 'virtual'");
    if (wire->claim_ == 0) throw BadSetting(wire->choice_.key, "names a pin that cannot be had");
  }
}

void Wiring::services_changed() {
  const auto* pins = host_.find_service<mote_pins>(MOTE_PINS_SERVICE, MOTE_PINS_VERSION);
  if (std::exchange(pins_, pins) == pins) return;
  for (Wire* wire : wires_) wire->claim();
  if (pins == nullptr && !wires_.empty()) return_.start(host_.now());
}

PinChoice PinChoice::read(Host host, const std::string& key) {
  const std::string text = host.setting(key).value_or("");
  if (text == "virtual") return {};
  int pin = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), pin);
  const std::string_view rest = end;
  if (error != std::errc() || (!rest.empty() && rest != "-low"))
    throw BadSetting(key, "must be a pin such as 17 or 17-low, or virtual; not '" + text + "'");
  return {pin, !rest.empty(), key};
}

Wire::Wire(Wiring& wiring, PinChoice choice, EdgeAction on_edge)
    : wiring_(wiring), choice_(std::move(choice)), on_edge_(std::move(on_edge)) {
  if (!choice_.pin) return;
  wiring_.wires_.insert(this);
  claim();
}

Wire::~Wire() {
  wiring_.wires_.erase(this);
  if (claim_ != 0) wiring_.pins_->release(wiring_.pins_->self, claim_);
}

void Wire::claim() {
  const mote_pins* pins = wiring_.pins_;
  claim_ = 0;
  if (pins == nullptr) return;
  const mote_pin_mode pull = choice_.is_inverted ? MOTE_PIN_PULL_DOWN : MOTE_PIN_PULL_UP;
  claim_ = pins->claim(pins->self, "device", *choice_.pin, on_edge_ ? pull : MOTE_PIN_OUTPUT,
                       (share_ == 1) != choice_.is_inverted);
  if (!on_edge_ || claim_ == 0) return drive(share_);
  const auto report = [](void* user, bool level, std::int64_t time) noexcept {
    const auto& self = *static_cast<Wire*>(user);
    self.wiring_.host_.guard([&] { self.on_edge_(level, Duration(time)); });
  };
  pins->watch(pins->self, claim_, report, this);
}

void Wire::drive(double share) {
  share_ = share;
  is_dimmed_ = is_dimmed_ || (share > 0 && share < 1);
  if (claim_ == 0) return;
  const mote_pins& pins = *wiring_.pins_;
  const double duty = choice_.is_inverted ? 1 - share : share;
  is_dimmed_ ? pins.write_duty(pins.self, claim_, duty) : pins.write(pins.self, claim_, duty > 0);
}

bool Wire::level() const {
  const std::int32_t level = claim_ != 0 ? wiring_.pins_->read(wiring_.pins_->self, claim_) : -1;
  return level < 0 ? resting_level() : level != 0;
}

}  // namespace mote::device
