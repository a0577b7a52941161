#include "touch.hpp"

namespace mote::lvgl {
namespace {

using namespace std::chrono_literals;

constexpr Time long_press = 400ms;
constexpr Time repeat_period = 100ms;
constexpr Time toggle_time = 120ms;
/// How far a finger may miss something thin, or slip off what it holds.
constexpr int slack = 10;

/// The middle of a pixel of the screen, in a widget's own coordinates.
struct Spot {
  Spot(const Widget& widget, Point place) : x(place.x + 0.5), y(place.y + 0.5) {
    cairo_matrix_t matrix = widget.placed.to_screen;
    cairo_matrix_invert(&matrix);
    cairo_matrix_transform_point(&matrix, &x, &y);
  }

  double x;
  double y;
};

/// In degrees from the start of the track, 0 to 360.
double angle_on(const Widget& arc, Spot spot) {
  const double centre = arc.ring_radius();
  return std::fmod(std::atan2(spot.y - centre, spot.x - centre) / degree - arc.dial.start + 720, 360);
}

bool is_on_ring(const Widget& arc, Spot spot) {
  const double radius = arc.ring_radius();
  const double distance = std::hypot(spot.x - radius, spot.y - radius);
  const int width = std::max(arc.dial.pens[Dial::track].width, arc.dial.pens[Dial::indicator].width);
  if (distance > radius + slack || distance < radius - width - 2 * slack) return false;
  const double angle = angle_on(arc, spot);
  const double beyond_the_ends = std::min(angle - arc.dial.sweep, 360 - angle);
  return beyond_the_ends * degree * distance <= width / 2.0 + slack;
}

bool takes_touch(const Widget& widget, Spot spot) {
  switch (widget.kind) {
    case Kind::screen: return false;
    case Kind::arc: return is_on_ring(widget, spot);
    case Kind::slider: return widget.box().grown(slack + knob_overhang).holds(spot.x, spot.y);
    case Kind::label:
    case Kind::image:
    case Kind::canvas:
    case Kind::line: return widget.wanted_events.any() && widget.box().holds(spot.x, spot.y);
    default: return widget.box().holds(spot.x, spot.y);
  }
}

double share_on_arc(const Widget& arc, Spot spot) {
  const double angle = angle_on(arc, spot);
  if (angle < arc.dial.sweep) return angle / arc.dial.sweep;
  return angle - arc.dial.sweep < 360 - angle ? 1 : 0;
}

double share_on_slider(const Widget& slider, Spot spot) {
  const Point size = slider.placed.size;
  return slider.is_upright() ? 1 - spot.y / size.y : spot.x / std::max(size.x, 1);
}

bool is_draggable(const Widget& widget) { return widget.kind == Kind::slider || widget.kind == Kind::arc; }

}  // namespace

Widget* widget_at(Widget& root, Point place) {
  const Spot spot(root, place);
  if (root.box().holds(spot.x, spot.y)) {
    for (auto child = root.children.rbegin(); child != root.children.rend(); ++child)
      if (Widget* found = widget_at(**child, place)) return found;
  }
  return takes_touch(root, spot) ? &root : nullptr;
}

Press::Press(Host host, Scene& scene, Widget& widget, Point place)
    : host_(host), scene_(scene), handle_(widget.handle), timer_(host, [this] { hold(); }) {
  set_pressed(widget, true);
  scene_.report(widget, EventCode::pressed);
  drag(widget, place, true);
  if (widget.wanted_events.any()) timer_.start(host.now() + long_press, repeat_period);
}

Widget* Press::target() {
  const auto entry = handle_ ? scene_.widgets().find(*handle_) : scene_.widgets().end();
  return entry != scene_.widgets().end() ? &entry->second : nullptr;
}

void Press::set_pressed(Widget& widget, bool is_pressed) {
  if (widget.kind == Kind::button) scene_.change(widget, widget.is_pressed, is_pressed);
}

void Press::drag(Widget& widget, Point place, bool may_jump) {
  if (!is_draggable(widget)) return;
  const Spot spot(widget, place);
  const bool is_arc = widget.kind == Kind::arc;
  const double share = is_arc ? share_on_arc(widget, spot) : share_on_slider(widget, spot);
  // A finger that runs on past one end of an arc must not throw the value to the other.
  if (is_arc && !may_jump && std::abs(share - widget.level.shown) > 0.75) return;
  if (scene_.set_value(widget, widget.level.range.at(share))) scene_.report(widget, EventCode::value_changed);
}

void Press::move(Point place) {
  Widget* const widget = target();
  if (widget == nullptr) return;
  const Spot spot(*widget, place);
  if (is_draggable(*widget) || widget->box().grown(slack).holds(spot.x, spot.y)) {
    scene_.report(*widget, EventCode::pressing);
    drag(*widget, place, false);
  } else {
    set_pressed(*widget, false);
    scene_.report(*widget, EventCode::press_lost);
    handle_.reset();
  }
}

void Press::hold() {
  const Widget* const widget = target();
  if (widget == nullptr) return timer_.stop();
  scene_.report(*widget, is_long_ ? EventCode::long_pressed_repeat : EventCode::long_pressed);
  is_long_ = true;
}

void Press::release() {
  Widget* const widget = target();
  if (widget == nullptr) return;
  set_pressed(*widget, false);
  if (widget->kind == Kind::toggle || widget->kind == Kind::checkbox) {
    const Motion motion{host_.now(), widget->kind == Kind::toggle ? toggle_time : Time{}};
    scene_.set_value(*widget, 1 - widget->level.value, motion);
    scene_.report(*widget, EventCode::value_changed);
  }
  scene_.report(*widget, EventCode::released);
  if (!is_long_) scene_.report(*widget, EventCode::short_clicked);
  scene_.report(*widget, EventCode::clicked);
}

}  // namespace mote::lvgl
