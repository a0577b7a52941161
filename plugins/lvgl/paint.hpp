// Draws widgets that have been laid out.
#pragma once

#include "widget.hpp"

namespace mote::lvgl {

using Deadline = std::chrono::steady_clock::time_point;

/// A part of a frame.
struct Patch {
  cairo_t* cairo;  // clipped to the area
  Box area;
  Deadline deadline;  // after it, widgets are left out
};

void set_colour(cairo_t* cairo, Colour colour, double alpha = 1);
void paint_screen(const Patch& patch, const Widget& screen);
/// A screen on its way in or out, which hides what lies behind it.
void paint_passing_screen(const Patch& patch, const Widget& screen, Point shift, double alpha);

}  // namespace mote::lvgl
