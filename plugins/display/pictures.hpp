// JPEG and PNG. All functions throw a Failure.
#pragma once

#include <string>

#include "drawing/surface.hpp"
#include "mote/cpp/host.hpp"

namespace mote::display {

Bitmap decode_picture(std::string_view bytes);
/// From among the programs' files. With a slot, that must be allowed them.
Bitmap load_picture(Host host, mote_slot* slot, const std::string& path);
/// Halved that many times.
Bitmap reduced(const Bitmap& bitmap, int halvings);

/// The quality is 1 to 100.
std::string encode_jpeg(const Bitmap& bitmap, int quality);
/// At a path of the system.
void write_png(const Bitmap& bitmap, const std::string& path);

}  // namespace mote::display
