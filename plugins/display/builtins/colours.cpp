// The predefined colours, in the RGB565 format of the drawing functions.
#include "builtins/builtins.hpp"

namespace mote::display {
namespace {

constexpr auto builtins = std::array{
    constant("BLACK", 0x0000, "The colour black, in RGB565."),
    constant("WHITE", 0xFFFF, "The colour white, in RGB565."),
    constant("RED", 0xF800, "The colour red, in RGB565."),
    constant("GREEN", 0x07E0, "The colour green, in RGB565."),
    constant("BLUE", 0x001F, "The colour blue, in RGB565."),
    constant("YELLOW", 0xFFE0, "The colour yellow, in RGB565."),
    constant("CYAN", 0x07FF, "The colour cyan, in RGB565."),
    constant("MAGENTA", 0xF81F, "The colour magenta, in RGB565."),
    constant("ORANGE", 0xFD20, "The colour orange, in RGB565."),
    constant("PURPLE", 0x780F, "The colour purple, in RGB565."),
    constant("GREY", 0x8410, "The colour grey, in RGB565."),
    constant("DARKGREY", 0x528A, "The colour dark grey, in RGB565."),
    constant("LIGHTGREY", 0xC618, "The colour light grey, in RGB565."),
    constant("DARKGREEN", 0x03E0, "The colour dark green, in RGB565."),
    constant("NAVY", 0x0010, "The colour navy, in RGB565."),
    constant("MAROON", 0x8000, "The colour maroon, in RGB565."),
    constant("OLIVE", 0x8400, "The colour olive, in RGB565."),
};

}  // namespace

BuiltinTable colour_builtins() { return builtins; }

}  // namespace mote::display
