#include <dlfcn.h>

#include "builtins.hpp"

namespace {

constexpr auto settings = std::array{
    mote::setting("font", MOTE_SETTING_PATH, "/usr/share/fonts/truetype/open-sans/OpenSans-Semibold.ttf",
                  "The TrueType or OpenType file for all text."),
};

/// Cairo and pixman allocate as they are loaded and never free it, which would be lost each time that this pack is
/// closed.
void keep_cairo_loaded() {
  if (void* library = ::dlopen("libcairo.so.2", RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE)) ::dlclose(library);
}

}  // namespace

const mote_pack* mote_describe_pack() {
  using namespace mote::lvgl;
  keep_cairo_loaded();
  static const mote::Pack<Stage, Program> pack({.name = "lvgl", .version = MOTE_VERSION, .required_packs = "display"},
                                               {object_builtins(), widget_builtins()}, settings);
  return pack.description();
}
