#include "board/lights.hpp"

#include <algorithm>

namespace mote::gpio {
namespace {

constexpr mote_serial_format dmx_format{250'000, 8, 'N', 2};
/// A whole frame takes 23 ms.
constexpr Duration dmx_period{30'000};

}  // namespace

Lights::Lights(Host host, Backend& backend, Pins& pins, Ports& ports)
    : host_(host),
      backend_(backend),
      pins_(pins),
      ports_(ports),
      dmx_refresh_(host,
                   [this] {
                     if (dmx_port_->link().is_settled()) dmx_port_->link().write_after_break(dmx_frame_);
                   }),
      dmx_watchdog_(host, [this] { watch_dmx(); }),
      dmx_patience_(host.duration_setting("dmx_watchdog")) {}

Work Lights::paint(const Owner& owner, int pin, std::size_t first, const std::vector<Colour>& colours, bool has_white) {
  if (pin != main_strip) pins_.reserve(owner, pin);
  Pixels& strip = strips_[pin];
  if (strip.owner != nullptr && strip.owner != &owner)
    fail("the LED strip is held by ", strip.owner->name, "; stop that one first");
  strip.owner = &owner;
  strip.has_white = has_white;
  strip.colours.resize(std::max(strip.colours.size(), first + colours.size()));
  std::ranges::copy(colours, strip.colours.begin() + static_cast<std::ptrdiff_t>(first));
  return show(pin);
}

Work Lights::show(int pin) {
  return [&strip = backend_.strip(pin), pixels = strips_[pin]]() -> Reply {
    strip.show(pixels.colours, pixels.has_white);
    return "";
  };
}

void Lights::check_dmx_owner(const Owner& owner) const {
  if (dmx_owner_ != &owner) fail("the DMX universe is held by ", dmx_owner_->name, "; stop that one first");
}

Port& Lights::start_dmx(const Owner& owner, int pin) {
  Pins::check(pin);
  if (dmx_port_) check_dmx_owner(owner);
  stop_dmx();
  clear_dmx();
  dmx_port_ = ports_.open(owner, -1, pin, dmx_format);
  dmx_owner_ = &owner;
  if (dmx_port_->link().is_real()) dmx_refresh_.start(host_.now() + dmx_period, dmx_period);
  return *dmx_port_;
}

void Lights::stop_dmx() {
  if (!dmx_port_) return;
  if (pins_.safe_state(dmx_port_->transmit_pin()) != Safe::keep) clear_dmx();
  dmx_port_->link().write_after_break(dmx_frame_);
  dmx_refresh_.stop();
  dmx_watchdog_.stop();
  last_dmx_write_.reset();
  dmx_port_.reset();
}

void Lights::write_dmx(const Owner& owner, int channel, int value) {
  if (!dmx_port_) fail("dmxWrite needs a dmxInit before it");
  check_dmx_owner(owner);
  if (channel < 1 || channel > dmx_channel_count)
    fail("there is no DMX channel ", channel, "; they go from 1 to ", dmx_channel_count);
  dmx_frame_[channel] = static_cast<char>(std::clamp(value, 0, 255));
  if (!std::exchange(last_dmx_write_, host_.now()) && dmx_patience_.count() > 0) watch_dmx();
}

void Lights::clear_dmx() { std::ranges::fill(dmx_frame_, '\0'); }

void Lights::watch_dmx() {
  const Duration due = *last_dmx_write_ + dmx_patience_;
  if (host_.now() < due) return dmx_watchdog_.start(due);
  last_dmx_write_.reset();
  if (dmx_frame_.find_first_not_of('\0') == std::string::npos) return;
  clear_dmx();
  host_.log(MOTE_LOG_WARNING, "all DMX channels go to 0, for there was no dmxWrite within gpio.dmx_watchdog");
}

void Lights::release_all(const Owner& owner) {
  if (dmx_owner_ == &owner) stop_dmx();
  for (auto& [pin, strip] : strips_) {
    if (strip.owner != &owner) continue;
    strip.owner = nullptr;
    if (pins_.safe_state(pin) == Safe::keep) continue;
    std::ranges::fill(strip.colours, 0);
    // A strip that cannot be reached has said so to the program.
    start_work(backend_.strip(pin), show(pin), [](const Outcome& /*outcome*/) {});
  }
}

}  // namespace mote::gpio
