// The pen, shapes, text, and the panel as a whole.
#include "builtins/builtins.hpp"
#include "program.hpp"

namespace mote::display {
namespace {

void clear(Program& program) { program.display.pen.clear(program.target()); }
void move(Display& display, Int x, Int y) { display.pen.move_to(x, y); }
void set_scale(Display& display, Int scale) { display.pen.set_scale(scale); }
void set_padding(Program& program, Int count) { program.padding = count; }

void set_font(Call call, Display& display, Int font) {
  if (!display.pen.set_font(font)) call.warn(concat("the fonts are 0 to ", font_count - 1, ", so font 1 is taken"));
}

void set_colours(Display& display, Int foreground, Int background) {
  display.pen.foreground = static_cast<Colour>(foreground);
  display.pen.background = static_cast<Colour>(background);
}

void write(Display& display, Program& program, std::string_view text) {
  display.pen.write(program.target(), display.pen.place, characters_of(text), program.padding);
}

void run_text(Call call, Program& program, std::string_view text) {
  try_to(call, [&] { program.display.run_text(text, &program); });
}

Int text_width(Display& display, Int count) {
  return static_cast<Int>(std::clamp<Length>(count * display.pen.lettering.cell_width(), 0, INT32_MAX));
}
Int text_height(Display& display) { return static_cast<Int>(display.pen.lettering.cell_height()); }

void pixel(Display& display, Program& program, Int x, Int y) {
  program.target().fill({x, y, 1, 1}, display.pen.foreground);
}
void line(Display& display, Program& program, Int x, Int y) { display.pen.line_to(program.target(), {x, y}); }
void across(Display& display, Program& program, Int width) { display.pen.rule(program.target(), width, 0); }
void down(Display& display, Program& program, Int height) { display.pen.rule(program.target(), 0, height); }

template <Style Filling>
void rounded(Display& display, Program& program, Int width, Int height, Int radius) {
  display.pen.box(program.target(), width, height, radius, Filling);
}

template <Style Filling>
void rectangle(Display& display, Program& program, Int width, Int height) {
  rounded<Filling>(display, program, width, height, 0);
}

template <Style Filling>
void circle(Display& display, Program& program, Int radius) {
  draw_circle(program.target(), display.pen.place, radius, Filling, display.pen.foreground);
}

template <Style Filling>
void triangle(Display& display, Program& program, Int x1, Int y1, Int x2, Int y2) {
  draw_triangle(program.target(), display.pen.place, {x1, y1}, {x2, y2}, Filling, display.pen.foreground);
}

const Surface& measured(Program& program) {
  return program.canvas ? program.image(*program.canvas).surface : program.display.panel.shown();
}
Int width(Program& program) { return measured(program).width(); }
Int height(Program& program) { return measured(program).height(); }

void dim(Display& display, Int brightness) { display.panel.dim(brightness); }
void switch_on(Display& display, Int is_on) { display.panel.switch_on(is_on != 0); }
void show(Display& display) { display.panel.show(); }

constexpr auto builtins = std::array{
    function<clear>("dspClear", "", "Fill the screen with the background colour, and go to 0,0."),
    function<move>("dspPos", "x, y", "Go to where the next text or shape starts."),
    function<set_font>(
        "dspFont", "font",
        "Choose cells of 6x8 (0), 7x12, 17x24, 5x8 or seven segments in 16x24 (4). All but 0 set the size to 1."),
    function<set_scale>("dspSize", "size", "Enlarge text 1 to 255 times."),
    function<set_colours>("dspColor", "foreground, background",
                          "Set the colours, in RGB565. If both are the same, text has no background."),
    function<set_padding>(
        "dspPad", "count",
        "Pad or cut dspDraw's text to that many characters; at the right if negative, and not for 0."),
    function<write>("dspDraw", "text", "Draw a text, without moving on."),
    function<run_text>("dspText", "text", "Follow a DisplayText string, such as \"[z][x50y20]Hello\"."),
    function<text_width>("dspTextWidth", "count", "The width in pixels of that many characters."),
    function<text_height>("dspTextHeight", "", "The height in pixels of a line of text."),
    function<pixel>("dspPixel", "x, y", "Set one pixel."),
    function<line>("dspLine", "x, y", "Draw a line to there, and go there."),
    function<across>("dspHLine", "width", "Draw a line to the right, and go to its end."),
    function<down>("dspVLine", "height", "Draw a line downwards, and go to its end."),
    function<rectangle<Style::outline>>("dspRect", "width, height", "Draw a rectangle's outline."),
    function<rectangle<Style::filled>>("dspFillRect", "width, height", "Fill a rectangle."),
    function<rounded<Style::outline>>("dspRoundRect", "width, height, radius", "Draw a rounded rectangle's outline."),
    function<rounded<Style::filled>>("dspFillRoundRect", "width, height, radius", "Fill a rounded rectangle."),
    function<circle<Style::outline>>("dspCircle", "radius", "Draw a circle around the position."),
    function<circle<Style::filled>>("dspFillCircle", "radius", "Fill a circle around the position."),
    function<triangle<Style::outline>>("dspTriangle", "x1, y1, x2, y2",
                                       "Draw a triangle of the position and two more corners."),
    function<triangle<Style::filled>>("dspFillTriangle", "x1, y1, x2, y2", "Fill such a triangle."),
    function<width>("dspWidth", "", "The width of the screen, or of the canvas that is drawn into."),
    function<height>("dspHeight", "", "Likewise the height."),
    function<dim>("dspDim", "level", "Set the backlight, from 0 to 15."),
    function<switch_on>("dspOnOff", "on", "Switch the panel on or off. It keeps its picture."),
    function<show>(
        "dspUpdate", "",
        "Show what was drawn now. That happens by itself within 16 ms, unless DisplayText's [D0] says otherwise."),
};

}  // namespace

BuiltinTable primitive_builtins() { return builtins; }

}  // namespace mote::display
