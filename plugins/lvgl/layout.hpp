// Works out where widgets lie, and from that what must be drawn again.
#pragma once

#include "widget.hpp"

namespace mote::lvgl {

/// Fills in `placed` throughout the tree. Adds the old and new bounds of all that has changed or moved to `damage`.
void lay_out(Widget& screen, Point size, Font& font, Damage& damage);

}  // namespace mote::lvgl
