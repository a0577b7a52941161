// Shapes. Each takes time for what is visible of it, however large it is.
#pragma once

#include "drawing/surface.hpp"

namespace mote::display {

enum class Style : std::uint8_t { outline, filled };

/// With both ends.
void draw_line(Surface& surface, Point from, Point to, Colour colour);
/// A negative width or height extends it the other way.
void draw_box(Surface& surface, Box box, Length radius, Style style, Colour colour);
void draw_circle(Surface& surface, Point centre, Length radius, Style style, Colour colour);
void draw_triangle(Surface& surface, Point first, Point second, Point third, Style style, Colour colour);
/// Angles are degrees, clockwise from the top, within -180 to 180.
void draw_arc(Surface& surface, Point centre, Length inner, Length outer, double from, double to, Colour colour);
/// A clock's face, whose hands show that many minutes after midnight.
void draw_dial(Surface& surface, Point centre, Length radius, Length minutes, Colour ink, Colour background);

}  // namespace mote::display
