#include "buttons.hpp"

#include "drawing/shapes.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/services/sensors.h"

namespace mote::display {
namespace {

using Kind = Button::Kind;

constexpr std::int32_t most_buttons = 64;

bool is_upright(const Button& slider) { return slider.box.height > slider.box.width; }

void draw_slider(Surface& surface, const Button& slider) {
  surface.fill(slider.box, slider.fill);
  draw_box(surface, slider.box, 0, Style::outline, slider.outline);
  const Box inner = slider.box.inset(2);
  const Length length = is_upright(slider) ? inner.height : inner.width;
  if (inner.is_empty()) return;
  const auto part = [&](Length from, Length to) {
    return is_upright(slider) ? Box{inner.x, inner.bottom() - to, inner.width, to - from}
                              : Box{inner.x + from, inner.y, to - from, inner.height};
  };
  surface.fill(part(0, length * slider.value / 100), slider.ink);
  const Length segments = std::min({slider.segments, length / 4, Length{100}});
  for (Length gap = 1; gap < segments; ++gap)
    surface.fill(part(length * gap / segments - 1, length * gap / segments + 1), slider.fill);
}

void draw_checkbox(Surface& surface, const Button& button) {
  const Box& box = button.box;
  const Length side = std::min({box.height - 2, box.width - 2, Length{28}});
  const Box square{box.x + 1, box.y + (box.height - side) / 2, side, side};
  surface.fill(box, button.fill);
  draw_box(surface, square, side / 6, button.value != 0 ? Style::filled : Style::outline,
           button.value != 0 ? button.accent : button.ink);
  for (Length shift = 0; button.value != 0 && shift <= side / 10; ++shift) {
    const auto at = [&](Length x, Length y) {
      return Point{square.x + side * x / 10, square.y + side * y / 10 + shift - 1};
    };
    draw_line(surface, at(2, 5), at(4, 7), button.fill);
    draw_line(surface, at(4, 7), at(8, 3), button.fill);
  }
  const Box rest{square.right() + 8, box.y, box.right() - square.right() - 8, box.height};
  draw_in_field(surface, rest, button.label, button.lettering, Alignment::left, button.ink);
}

void draw(Surface& surface, const Button& button) {
  if (button.kind == Kind::slider) return draw_slider(surface, button);
  if (button.kind == Kind::checkbox) return draw_checkbox(surface, button);
  if (button.kind == Kind::icon) {
    surface.copy(button.icon, button.icon.bounds(), {button.box.x, button.box.y});
    for (Length ring = 0; button.value != 0 && ring < 2; ++ring)
      draw_box(surface, button.box.inset(ring), 0, Style::outline, button.accent);
    return;
  }
  const Length radius = std::min(button.box.width, button.box.height) / 4;
  const Colour lit = button.is_themed ? button.accent : button.ink;
  draw_box(surface, button.box, radius, Style::filled, button.value != 0 ? lit : button.fill);
  draw_box(surface, button.box, radius, Style::outline, button.outline);
  draw_in_field(surface, button.box.inset(1), button.label, button.lettering, Alignment::centre,
                button.value != 0 ? button.fill : button.ink);
}

}  // namespace

Buttons::Buttons(Panel& touched, Host host, CommandSender& commands, Tell tell)
    : Observer(touched), host_(host), commands_(commands), tell_(std::move(tell)) {}

void Buttons::add(std::int32_t number, Button button) {
  if (number < 0 || number >= most_buttons) fail("the buttons are 0 to ", most_buttons - 1);
  if (button.box.is_empty()) fail("a button needs a width and a height");
  draw(panel.frame(), buttons_.insert_or_assign(number, std::move(button)).first->second);
  if (buttons_.at(number).kind != Kind::power) return;
  if (!outputs_) {
    outputs_.emplace(
        host_, [](mote_device_event /*event*/) {},
        [this](const char* /*topic*/, const char* /*payload*/, std::uint32_t /*flags*/) { follow_outputs(); });
  }
  follow_outputs();
}

void Buttons::follow_outputs() {
  const std::int64_t mask = Facts(host_).number("OutputMask");
  for (const auto& [number, button] : buttons_) {
    if (button.kind == Kind::power) set(number, static_cast<std::int32_t>(mask >> number & 1));
  }
}

void Buttons::set(std::int32_t number, std::int32_t value) {
  const auto found = buttons_.find(number);
  if (found == buttons_.end()) return;
  Button& button = found->second;
  value = button.kind == Kind::slider ? std::clamp(value, 0, 100) : static_cast<std::int32_t>(value != 0);
  if (std::exchange(button.value, value) != value) draw(panel.frame(), button);
}

std::int32_t Buttons::value(std::int32_t number) const {
  return buttons_.contains(number) ? buttons_.at(number).value : -1;
}

void Buttons::remove(std::int32_t number) {
  std::erase_if(buttons_, [&](const auto& entry) { return number == -1 || entry.first == number; });
  if (held_ && !buttons_.contains(*held_)) held_.reset();
}

void Buttons::change(std::int32_t number, std::int32_t value) {
  const Kind kind = buttons_.at(number).kind;
  set(number, value);
  tell_(number, value);
  if (kind == Kind::power)
    return commands_.execute(concat("Power", number + 1, " ", value), [](const std::string& /*json*/) {});

  constexpr std::array names{"", "TBT", "PBT", "SLD", "TBT", "PBT"};
  const auto* sensors = host_.find_service<mote_sensors>(MOTE_SENSORS_SERVICE, MOTE_SENSORS_VERSION);
  sensors->report(
      sensors->self,
      concat(R"("Touch":{")", names.at(static_cast<std::size_t>(kind)), number + 1, R"(":")", value, "\"}").c_str());
}

void Buttons::press(std::int32_t number) {
  const Button& button = buttons_.at(number);
  held_ = number;
  if (button.kind == Kind::push || button.kind == Kind::icon) return change(number, 1);
  if (button.kind != Kind::slider) change(number, 1 - button.value);
}

void Buttons::touch(const Finger& finger) {
  if (!std::exchange(was_down_, finger.is_down) && finger.is_down) {
    const auto top = std::find_if(buttons_.rbegin(), buttons_.rend(),
                                  [&](const auto& entry) { return entry.second.box.contains(finger.place); });
    if (top != buttons_.rend()) press(top->first);
  }
  if (!held_) return;
  const std::int32_t number = *held_;
  const Button& button = buttons_.at(number);
  if (button.kind == Kind::slider) {
    const Box& box = button.box;
    const Length done = is_upright(button) ? box.bottom() - 1 - finger.place.y : finger.place.x - box.x;
    const Length whole = std::max<Length>(std::max(box.width, box.height) - 1, 1);
    const auto value = static_cast<std::int32_t>(std::clamp<Length>((100 * done + whole / 2) / whole, 0, 100));
    if (value != button.value) change(number, value);
  }
  if (finger.is_down) return;
  held_.reset();
  if (button.kind == Kind::push || button.kind == Kind::icon) change(number, 0);
}

}  // namespace mote::display
