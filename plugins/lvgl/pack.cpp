#include <cairo.h>

#include "builtins.hpp"
#include "mote/cpp/libraries.hpp"

namespace {

constexpr auto settings = std::array{
    mote::setting("font", MOTE_SETTING_PATH, "/usr/share/fonts/truetype/open-sans/OpenSans-Semibold.ttf",
                  "The TrueType or OpenType file for all text."),
};

}  // namespace

const mote_pack* mote_describe_pack() {
  using namespace mote::lvgl;
  // Cairo and pixman allocate as they are loaded, and never free it.
  mote::keep_loaded(&::cairo_version);
  static const mote::Pack<Stage, Program> pack({.name = "lvgl", .version = MOTE_VERSION, .required_packs = "display"},
                                               {object_builtins(), widget_builtins()}, settings);
  return pack.description();
}
