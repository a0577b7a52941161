#include "drawing/shapes.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace mote::display {
namespace {

/// Where a line that goes from `from` to `to` has got to after that share of its way.
Length along(Length from, Length to, Length steps, Length all_steps) {
  if (all_steps == 0) return from;
  return from +
         static_cast<Length>(std::floor(
             static_cast<double>(to - from) * static_cast<double>(steps) / static_cast<double>(all_steps) + 0.5));
}

/// How far a circle reaches sideways at that distance from its centre.
Length reach(Length radius, Length distance) {
  return static_cast<Length>(std::sqrt(static_cast<double>(radius - distance) * static_cast<double>(radius + distance) +
                                       0.5 * static_cast<double>(radius)));
}

}  // namespace

void draw_line(Surface& surface, Point from, Point to, Colour colour) {
  const bool is_steep = std::abs(to.y - from.y) > std::abs(to.x - from.x);
  if (is_steep) {
    std::swap(from.x, from.y);
    std::swap(to.x, to.y);
  }
  if (from.x > to.x) std::swap(from, to);
  const Length last = std::min<Length>(to.x, (is_steep ? surface.height() : surface.width()) - 1);
  Box drawn;
  for (Length major = std::max<Length>(from.x, 0); major <= last; ++major) {
    const Length minor = along(from.y, to.y, major - from.x, to.x - from.x);
    const Point point = is_steep ? Point{minor, major} : Point{major, minor};
    if (!surface.bounds().contains(point)) continue;
    surface.row(point.y)[point.x] = colour;
    drawn = drawn | Box{point.x, point.y, 1, 1};
  }
  surface.damage.add(drawn);
}

void draw_box(Surface& surface, Box box, Length radius, Style style, Colour colour) {
  if (box.width < 0) box = {box.right() + 1, box.y, -box.width, box.height};
  if (box.height < 0) box = {box.x, box.bottom() + 1, box.width, -box.height};
  const Box visible = box & surface.bounds();
  if (visible.is_empty()) return;
  radius = std::clamp<Length>(radius, 0, (std::min(box.width, box.height) - 1) / 2);
  if (radius == 0 && style == Style::filled) return surface.fill(box, colour);

  const auto margin = [&](Length from_edge) {
    return from_edge < radius ? radius - reach(radius, radius - from_edge) : 0;
  };
  for (Length y = visible.y; y < visible.bottom(); ++y) {
    const Length from_edge = std::min(y - box.y, box.bottom() - 1 - y);
    const Length outer = margin(from_edge);
    if (style == Style::filled || from_edge == 0) {
      surface.fill({box.x + outer, y, box.width - 2 * outer, 1}, colour);
      continue;
    }
    // It runs on to where the row nearer the edge begins, so that the outline has no gaps.
    const Length thickness = std::max<Length>(margin(from_edge - 1) - outer, 1);
    surface.fill({box.x + outer, y, thickness, 1}, colour);
    surface.fill({box.right() - outer - thickness, y, thickness, 1}, colour);
  }
}

void draw_circle(Surface& surface, Point centre, Length radius, Style style, Colour colour) {
  if (radius >= 0) draw_box(surface, Box{centre.x, centre.y, 1, 1}.inset(-radius), radius, style, colour);
}

void draw_triangle(Surface& surface, Point first, Point second, Point third, Style style, Colour colour) {
  const std::array<std::pair<Point, Point>, 3> edges{{{first, second}, {second, third}, {third, first}}};
  for (const auto& [from, to] : edges) draw_line(surface, from, to, colour);
  if (style == Style::outline) return;
  const auto [top, bottom] = std::minmax({first.y, second.y, third.y});
  for (Length y = std::max<Length>(top, 0); y <= std::min<Length>(bottom, surface.height() - 1); ++y) {
    Box span;
    for (const auto& [from, to] : edges) {
      if (y >= std::min(from.y, to.y) && y <= std::max(from.y, to.y))
        span = span | Box{along(from.x, to.x, y - from.y, to.y - from.y), y, 1, 1};
    }
    surface.fill(span, colour);
  }
}

void draw_arc(Surface& surface, Point centre, Length inner, Length outer, double from, double to, Colour colour) {
  const Box visible = Box{centre.x, centre.y, 1, 1}.inset(-outer) & surface.bounds();
  surface.damage.add(visible);
  const auto square = [](double length) { return length * length; };
  for (Length y = visible.y; y < visible.bottom(); ++y) {
    for (Length x = visible.x; x < visible.right(); ++x) {
      const auto right = static_cast<double>(x - centre.x);
      const auto up = static_cast<double>(centre.y - y);
      const double distance = square(right) + square(up);
      if (distance < square(static_cast<double>(inner) - 0.5) || distance > square(static_cast<double>(outer) + 0.5))
        continue;
      const double angle = std::atan2(right, up) * 180 / std::numbers::pi;
      if (angle >= from && angle < to) surface.row(y)[x] = colour;
    }
  }
}

void draw_dial(Surface& surface, Point centre, Length radius, Length minutes, Colour ink, Colour background) {
  if (radius < 0) return;
  const auto toward = [&](Length part, Length whole, double share) {
    const double angle = 2 * std::numbers::pi * static_cast<double>(part % whole) / static_cast<double>(whole);
    const double length = share * static_cast<double>(radius);
    return Point{centre.x + std::llround(length * std::sin(angle)), centre.y - std::llround(length * std::cos(angle))};
  };
  draw_circle(surface, centre, radius, Style::filled, background);
  draw_circle(surface, centre, radius, Style::outline, ink);
  for (Length hour = 0; hour < 12; ++hour) draw_line(surface, toward(hour, 12, 0.88), toward(hour, 12, 1), ink);
  draw_line(surface, centre, toward(minutes, Length{12} * 60, 0.5), ink);
  draw_line(surface, centre, toward(minutes, 60, 0.8), ink);
}

}  // namespace mote::display
