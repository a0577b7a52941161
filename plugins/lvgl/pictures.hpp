// Brings files and programs' images into the form that Cairo draws from.
#pragma once

#include "geometry.hpp"
#include "mote/cpp/host.hpp"
#include "mote/services/canvas.h"

namespace mote::lvgl {

using Picture = std::shared_ptr<cairo_surface_t>;

/// Reads a PNG, a JPEG, or LVGL 9's own format if the name ends in `.bin`. Throws a Failure that names the file.
Picture load_picture(const Slot& slot, const mote_canvas& canvas, const std::string& path, std::int64_t most_pixels);

/// Null if there are no pixels.
Picture copy_picture(const mote_surface& image);

}  // namespace mote::lvgl
