#include "outputs.hpp"

#include "mote/cpp/failure.hpp"
#include "settings.hpp"

namespace mote::device {
namespace {

using namespace std::chrono_literals;

constexpr Duration fade_period = 20ms;
/// What one step of Speed adds to a fade from dark to full.
constexpr Duration speed_step = 500ms;

}  // namespace

Outputs::Outputs(Host host, Store& store, Herald& herald, Wiring& wiring, std::function<void()> changed)
    : host_(host), store_(store), herald_(herald), changed_(std::move(changed)), fading_(host, [this] { fade(); }) {
  for (const auto& [number, key] : numbered_keys(host, "relays")) {
    if (number != count() + 1) throw BadSetting(key, concat("needs a relay ", count() + 1, " before it"));
    add(wiring, PinChoice::read(host, key));
  }
  has_dimmer_ = host.setting("dimmer").has_value();
  if (has_dimmer_) add(wiring, PinChoice::read(host, "dimmer"));
  is_implied_ = outputs_.empty();
  if (is_implied_) add(wiring, {});
  power_on();
}

void Outputs::add(Wiring& wiring, PinChoice choice) {
  outputs_.emplace_back(host_, wiring, std::move(choice), [this, index = count()] { blink(index); });
}

std::optional<int> Outputs::light() const {
  return has_dimmer_ || is_implied_ ? std::optional(count() - 1) : std::nullopt;
}

std::string Outputs::kinds() const {
  std::string kinds(is_shown() ? count() : 0, '1');
  if (has_dimmer_ || (is_implied_ && is_shown() && store_.is_stored("Dimmed"))) kinds.back() = '2';
  return kinds;
}

std::string Outputs::key(int index) const {
  return count() > 1 || store_.number("SetOption26") != 0 ? concat("POWER", index + 1) : "POWER";
}

JsonObject Outputs::describe(int index, bool with_dimmer) const {
  JsonObject members;
  members.add_text(key(index), is_on(index) ? "ON" : "OFF");
  return with_dimmer ? members.add_number("Dimmer", store_.number("Dimmer")) : members;
}

JsonObject Outputs::describe_all() const {
  JsonObject members;
  int index = 0;
  for (const char kind : kinds()) members.add_members(describe(index++, kind == '2').members());
  return members;
}

void Outputs::power_on() {
  const auto saved = static_cast<std::int32_t>(store_.number("Power"));
  const std::array masks{0, ~0, ~saved, saved};
  mask_ = masks.at(store_.number("PowerOnState") & 3) & ((1 << count()) - 1);
  if (mask_ != saved) store_.set("Power", concat(mask_));
  for (int index = 0; index < count(); ++index) {
    outputs_[index].told = is_on(index);
    drive(index);
  }
}

void Outputs::apply(int index, Switching action) {
  Output& output = outputs_[index];
  if (action == Switching::blink) {
    const std::int64_t blinks = store_.number("BlinkCount");
    const Duration period = 100ms * std::clamp<std::int64_t>(store_.number("BlinkTime"), 2, 3600);
    output.flips_left = blinks > 0 ? 2 * blinks : -2;
    output.blinking.start(host_.now() + period, period);
    return blink(index);
  }
  const std::string kinds_before = kinds();
  if (action == Switching::toggle || (action != Switching::stop_blinking && is_on(index) != (action == Switching::on)))
    mask_ ^= 1 << index;
  store_.set("Power", concat(mask_));
  drive(index);
  if (kinds() != kinds_before) herald_.announce(MOTE_DEVICE_CHANGED);
}

void Outputs::dim(int per_cent) {
  if (is_implied_ && store_.set("Dimmed", "1")) herald_.announce(MOTE_DEVICE_CHANGED);
  if (per_cent > 0) store_.set("Dimmer", concat(per_cent));
  apply(count() - 1, per_cent > 0 ? Switching::on : Switching::off);
}

void Outputs::drive(int index) {
  Output& output = outputs_[index];
  output.blinking.stop();
  output.flips_left.reset();
  if (!has_dimmer_ || index != light()) return output.wire.drive(is_on(index) ? 1 : 0);
  start_fade(is_on(index) ? std::clamp(static_cast<double>(store_.number("Dimmer")) / 100, 0.0, 1.0) : 0);
}

/// Only the pin blinks. The state that it returns to is the one that is reported and stored.
void Outputs::blink(int index) {
  Output& output = outputs_[index];
  if (--*output.flips_left == 0) return drive(index);
  output.wire.drive(is_on(index) == (*output.flips_left % 2 == 0) ? 1 : 0);
}

void Outputs::start_fade(double target) {
  const bool fades = std::exchange(next_fade, std::nullopt).value_or(store_.number("Fade") != 0);
  const auto speed = std::exchange(next_speed, std::nullopt).value_or(std::clamp<int>(store_.number("Speed"), 1, 40));
  target_ = target;
  fade_step_ = fades ? 1.0 * fade_period / (speed * speed_step) : 1;
  fade();
}

void Outputs::fade() {
  brightness_ = std::clamp(target_, brightness_ - fade_step_, brightness_ + fade_step_);
  outputs_.back().wire.drive(brightness_);
  brightness_ != target_ ? fading_.start(host_.now() + fade_period) : fading_.stop();
}

void Outputs::confirm(int index) {
  herald_.send_soon(key(index), is_on(index) ? "ON" : "OFF", MOTE_MESSAGE_STAT);
  if (std::exchange(outputs_[index].told, is_on(index)) != is_on(index)) changed_();
}

void Outputs::announce(int index, bool with_dimmer) {
  herald_.send_result(with_dimmer ? "DIMMER" : "POWER", describe(index, with_dimmer).text());
  confirm(index);
}

}  // namespace mote::device
