// TinyUI: screens of labels, bars and gauges, and buttons in their theme.
#include <cmath>
#include <numbers>

#include "builtins/builtins.hpp"
#include "program.hpp"

namespace mote::display {
namespace {

using Kind = Widget::Kind;

constexpr Int most_widgets = 256;
constexpr Length padding = 2;
constexpr double half_sweep = 120;

/// The largest that fits.
Lettering lettering_for(Box box, std::u32string_view text) {
  for (const Lettering lettering : {Lettering{2, 1}, Lettering{0, 2}, Lettering{1, 1}}) {
    if (lettering.cell_height() <= box.height && lettering.cell_width() * std::ssize(text) <= box.width)
      return lettering;
  }
  return {box.height >= 12 ? 1 : 0, 1};
}

double share_of(const Widget& widget) {
  const double range = static_cast<double>(widget.most) - widget.least;
  return range == 0 ? 0 : std::clamp((static_cast<double>(widget.value) - widget.least) / range, 0.0, 1.0);
}

void draw_progress(Surface& surface, const Widget& widget) {
  draw_box(surface, widget.box, 0, Style::outline, widget.theme.border);
  Box bar = widget.box.inset(padding);
  bar.width = std::llround(static_cast<double>(bar.width) * share_of(widget));
  surface.fill(bar, widget.theme.accent);
}

void draw_gauge(Surface& surface, const Widget& widget) {
  const Theme& theme = widget.theme;
  const Length radius = widget.box.width / 2;
  const Length inner = radius - std::max<Length>(radius / 7, 1);
  const Point centre{widget.box.x + radius, widget.box.y + radius};
  const double angle = half_sweep * (2 * share_of(widget) - 1);
  draw_circle(surface, centre, radius, Style::filled, theme.background);
  draw_arc(surface, centre, inner, radius - 1, -half_sweep, half_sweep, theme.border);
  draw_arc(surface, centre, inner, radius - 1, -half_sweep, angle, theme.accent);

  const auto towards = [&](double degrees, Length length) {
    const double radians = degrees * std::numbers::pi / 180;
    return Point{centre.x + std::llround(std::sin(radians) * static_cast<double>(length)),
                 centre.y - std::llround(std::cos(radians) * static_cast<double>(length))};
  };
  const Length hub = radius / 14 + 1;
  draw_triangle(surface, towards(angle, inner - hub), towards(angle - 90, hub - 1), towards(angle + 90, hub - 1),
                Style::filled, theme.text);
  draw_circle(surface, centre, hub, Style::filled, theme.text);
  const Box field{centre.x - radius / 2, centre.y + radius * 2 / 5, radius, radius * 2 / 5};
  const std::u32string text = characters_of(concat(widget.value));
  draw_in_field(surface, field, text, lettering_for(field, text), Alignment::centre, theme.text);
}

void draw(Program& program, const Widget& widget) {
  if (widget.screen != program.screen || widget.box.is_empty()) return;
  Surface& surface = program.target();
  if (widget.kind == Kind::gauge) return draw_gauge(surface, widget);
  surface.fill(widget.box, widget.theme.background);
  if (widget.kind == Kind::progress) return draw_progress(surface, widget);
  // The size follows the height alone while the text fits, so that it does not jump as a value changes.
  const Box field{widget.box.x + padding, widget.box.y, widget.box.width - 2 * padding, widget.box.height};
  const Lettering usual = widget.box.height >= 28 ? Lettering{2, 1} : Lettering{widget.box.height >= 12 ? 1 : 0, 1};
  const bool fits = usual.cell_width() * std::ssize(widget.text) <= field.width;
  draw_in_field(surface, field, widget.text, fits ? usual : lettering_for(field, widget.text), widget.alignment,
                widget.theme.text);
}

void add(Call call, Program& program, Int number, Widget widget) {
  if (number < 0 || number >= most_widgets) return call.warn(concat("the widgets are 0 to ", most_widgets - 1));
  draw(program, program.widgets.insert_or_assign(number, std::move(widget)).first->second);
}

void clear(Program& program) { program.target().fill(program.target().bounds(), program.theme.background); }

void switch_screen(Program& program, Int screen) {
  program.screen = screen;
  program.buttons.remove(-1);
  clear(program);
  for (const auto& [number, widget] : program.widgets) draw(program, widget);
}

void set_theme(Program& program, Int background, Int accent, Int text, Int border) {
  program.theme = {static_cast<Colour>(background), static_cast<Colour>(accent), static_cast<Colour>(text),
                   static_cast<Colour>(border)};
}

void label(Call call, Program& program, Int number, Int x, Int y, Int width, Int height, std::string_view text,
           Int alignment) {
  const Alignment side = alignment < 0 ? Alignment::right : Alignment::left;
  add(call, program, number,
      {Kind::label,
       {x, y, width, height},
       program.theme,
       program.screen,
       characters_of(text),
       alignment == 0 ? Alignment::centre : side});
}

void progress(Call call, Program& program, Int number, Int x, Int y, Int width, Int height, Int value, Int most) {
  add(call, program, number,
      {.kind = Kind::progress,
       .box = {x, y, width, height},
       .theme = program.theme,
       .screen = program.screen,
       .value = value,
       .most = most});
}

void gauge(Call call, Program& program, Int number, Int x, Int y, Int radius, Int value, Int least, Int most) {
  const Box box = Box{x, y, 1, 1}.inset(-Length{radius});
  add(call, program, number,
      {.kind = Kind::gauge,
       .box = box,
       .theme = program.theme,
       .screen = program.screen,
       .value = value,
       .least = least,
       .most = most});
}

// Programs update the widgets of screens that they have not built yet, so that is no mistake.

void set_text(Program& program, Int number, std::string_view text) {
  const auto found = program.widgets.find(number);
  if (found == program.widgets.end() || found->second.kind != Kind::label) return;
  found->second.text = characters_of(text);
  draw(program, found->second);
}

void set_value(Program& program, Int number, Int value) {
  const auto found = program.widgets.find(number);
  if (found == program.widgets.end()) return;
  found->second.value = value;
  draw(program, found->second);
}

Button themed(const Theme& theme, Button::Kind kind, Box box) {
  return {kind, box, theme.accent, theme.background, theme.text, theme.accent, true};
}

template <Button::Kind Which>
void button(Call call, Program& program, Int number, Int x, Int y, Int width, Int height, std::string_view text) {
  constexpr Int least_side = 8;
  Button made = themed(program.theme, Which, {x, y, std::max(width, least_side), std::max(height, least_side)});
  made.label = characters_of(text);
  Box room = made.box.inset(4);
  if (Which == Button::Kind::checkbox) room.width -= 32;
  made.lettering = lettering_for(room, made.label);
  try_to(call, [&] { program.buttons.add(number, std::move(made)); });
}

void icon(Call call, Program& program, Int number, Int x, Int y, Int image) {
  try_to(call, [&] {
    const Surface& picture = program.image(image).surface;
    Button made = themed(program.theme, Button::Kind::icon, {x, y, picture.width(), picture.height()});
    if (std::max(picture.width(), picture.height()) > 1024) fail("an icon's sides are at most 1024");
    made.icon = picture;
    program.buttons.add(number, std::move(made));
  });
}

constexpr auto builtins = std::array{
    function<switch_screen>(
        "uiScreen", "id", "Clear the screen, remove all buttons, and draw the widgets that were made on this screen."),
    function<set_theme>("uiTheme", "background, accent, text, border",
                        "Set the colours of the widgets that are made from now on."),
    function<clear>("uiClearScreen", "", "Fill the screen with the theme's background."),
    function<label>("uiLabel", "num, x, y, w, h, text, align",
                    "Make widget 0 to 255 a text: at the left (1), centre (0) or right (-1)."),
    function<set_text>("uiLabelSet", "num, text", "Change a label."),
    function<progress>("uiProgress", "num, x, y, w, h, value, max", "Make a widget a bar from 0 to max."),
    function<set_value>("uiProgressSet", "num, value", "Change a bar or a gauge."),
    function<gauge>("uiGauge", "num, x, y, radius, value, min, max", "Make a widget a gauge around x,y."),
    function<button<Button::Kind::checkbox>>("uiCheckbox", "num, x, y, w, h, label",
                                             "Make a button that each touch flips, as a checkbox."),
    function<button<Button::Kind::push>>("uiButton", "num, x, y, w, h, label",
                                         "Make a button that is 1 while it is held."),
    function<icon>("uiIcon", "num, x, y, img_slot", "Make such a button of a copy of an image."),
};

}  // namespace

BuiltinTable widget_builtins() { return builtins; }

}  // namespace mote::display
