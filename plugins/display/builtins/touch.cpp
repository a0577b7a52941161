// Touch buttons and sliders.
#include "builtins/builtins.hpp"
#include "program.hpp"

namespace mote::display {
namespace {

using Kind = Button::Kind;

template <Kind Which>
void button(Call call, Program& program, Int number, Int x, Int y, Int width, Int height, Int outline, Int fill,
            Int ink, Int scale, std::string_view label) {
  Button made{
      Which, {x, y, width, height}, static_cast<Colour>(outline), static_cast<Colour>(fill), static_cast<Colour>(ink)};
  made.label = characters_of(label);
  made.lettering = {0, std::clamp(scale, 1, largest_scale)};
  try_to(call, [&] { program.buttons.add(number, std::move(made)); });
}

void slider(Call call, Program& program, Int number, Int x, Int y, Int width, Int height, Int segments, Int fill,
            Int outline, Int bar) {
  Button made{Kind::slider,
              {x, y, width, height},
              static_cast<Colour>(outline),
              static_cast<Colour>(fill),
              static_cast<Colour>(bar)};
  made.segments = segments;
  try_to(call, [&] { program.buttons.add(number, std::move(made)); });
}

void set(Program& program, Int number, Int value) { program.buttons_with(number).set(number, value); }
Int get(Program& program, Int number) { return program.buttons_with(number).value(number); }
void remove(Program& program, Int number) { program.buttons.remove(number); }

Int finger(Display& display, Int which) {
  const Finger& now = display.panel.finger();
  const std::array<Length, 5> values{now.raw.y, now.raw.x, now.is_down ? 1 : 0, now.place.x, now.place.y};
  return which >= -2 && which <= 2 ? static_cast<Int>(values.at(which + 2)) : 0;
}

constexpr const char* parameters = "num, x, y, w, h, outline, fill, ink, size, text";

constexpr auto builtins = std::array{
    callback<Int, Int>("TouchButton", "num, value", "One of the program's buttons or sliders was touched."),
    function<button<Kind::power>>("dspButton", parameters,
                                  "Make a button, 0 to 63, that switches and shows the output num + 1."),
    function<button<Kind::toggle>>("dspTButton", parameters, "Make a button that each touch flips."),
    function<button<Kind::push>>("dspPButton", parameters, "Make a button that is 1 while it is held."),
    function<slider>("dspSlider", "num, x, y, w, h, segments, fill, outline, bar",
                     "Make a slider from 0 to 100. One that is higher than wide stands upright."),
    function<set>("dspButtonState", "num, value", "Set a button or a slider, with no TouchButton."),
    function<get>("touchButton", "num", "A button's or a slider's value, or -1 if there is none."),
    function<remove>("dspButtonDel", "num", "Remove a button, or all for -1. Its picture stays."),
    function<finger>(
        "touchGet", "which",
        "Whether the screen is touched (0), the latest x (1) and y (2), or the device's own x (-1) and y (-2)."),
};

}  // namespace

BuiltinTable touch_builtins() { return builtins; }

}  // namespace mote::display
