// Widgets. Their labels are the program's HTML, and their values are text.
#include <charconv>

#include "builtins/builtins.hpp"
#include "mote/cpp/html.hpp"

namespace mote::web {
namespace {

using Integer = Global<std::int32_t>;

std::string field(std::string_view label, std::string_view input) {
  return concat("<label class=widget><span>", label, "</span>", input, "</label>");
}

std::string value_of(const Control& control) {
  const mote_value value = control.storage.element(0);
  if (value.type != MOTE_FLOAT) return concat(value.as.i);
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value.as.f).ptr};
}

/// Sends what `draw` makes of the control and its number.
template <class Draw>
void show(Call call, Program& program, const Draw& draw, bool is_text = false) {
  render(call, program, [&](Rendering& rendering) {
    Control& control = control_of(call, program, is_text);
    rendering.send_block(draw(control, program.number_of(control)));
  });
}

/// Limits the control too.
std::string range_attributes(Control& control, std::int32_t least, std::int32_t most) {
  std::tie(control.least, control.most) = std::minmax(least, most);
  return concat(" min=", std::min(least, most), " max=", std::max(least, most),
                control.storage.type() == MOTE_FLOAT ? " step=any" : "", " value='", value_of(control), "'");
}

void button(Call call, Program& program, Integer /*variable*/, std::string_view label) {
  show(call, program, [&](Control& /*control*/, std::int32_t number) {
    const std::vector<std::string_view> texts = split(label, '|');
    return concat("<div class=widget><button type=button data-id=", number, " data-a='",
                  texts.size() > 1 ? html_text(texts[1]) : "✓", "' onclick='tcbtn(this,1,", number, ")'>", texts[0],
                  "</button></div>");
  });
}

void toggle(Call call, Program& program, Integer /*variable*/, std::string_view label) {
  show(call, program, [&](Control& control, std::int32_t number) {
    const std::vector<std::string_view> texts = split(label, '|');
    std::tie(control.least, control.most) = std::pair(0, 1);
    const bool is_on = control.storage.cell(0) != 0;
    return concat("<div class=widget><button type=button data-id=", number, " aria-pressed=", is_on ? "true" : "false",
                  " onclick='seva(", is_on ? 0 : 1, ",", number, ")'>",
                  is_on || texts.size() == 1 ? texts[0] : texts[1], "</button></div>");
  });
}

template <class Number>
void slider(Call call, Program& program, Global<Number> /*variable*/, std::int32_t least, std::int32_t most,
            std::string_view label) {
  show(call, program, [&](Control& control, std::int32_t number) {
    return concat("<label class='widget slider'><span>", label, "</span><input type=range data-id=", number,
                  range_attributes(control, least, most),
                  " oninput='nextElementSibling.value=value' onchange='seva(value,", number, ")'><output>",
                  value_of(control), "</output></label>");
  });
}

template <class Number>
void number_field(Call call, Program& program, Global<Number> /*variable*/, std::int32_t least, std::int32_t most,
                  std::string_view label) {
  show(call, program, [&](Control& control, std::int32_t number) {
    return field(label, concat("<input type=number data-id=", number, range_attributes(control, least, most),
                               " onchange='value&&seva(value,", number, ")'>"));
  });
}

void checkbox(Call call, Program& program, Integer /*variable*/, std::string_view label) {
  show(call, program, [&](Control& control, std::int32_t number) {
    std::tie(control.least, control.most) = std::pair(0, 1);
    return field(label, concat("<input type=checkbox data-id=", number, control.storage.cell(0) != 0 ? " checked" : "",
                               " onchange='seva(+checked,", number, ")'>"));
  });
}

void text_field(Call call, Program& program, TextBuffer /*variable*/, std::int32_t longest, std::string_view label) {
  const auto draw = [&](Control& control, std::int32_t number) {
    control.longest = std::min<std::size_t>(longest > 0 ? longest : INT32_MAX, control.storage.size() - 1);
    return field(
        label, concat("<input type=text data-id=", number, " maxlength=", control.longest, " value='",
                      html_text(control.storage.text()), "' onchange='seva(encodeURIComponent(value),", number, ")'>"));
  };
  show(call, program, draw, true);
}

void time_field(Call call, Program& program, Integer /*variable*/, std::string_view label) {
  show(call, program, [&](Control& control, std::int32_t number) {
    std::tie(control.least, control.most) = std::pair(0, 2359);
    const std::int32_t time = std::clamp(control.storage.cell(0), 0, 2359);
    return field(label,
                 concat("<input type=time data-id=", number, " value='", concat(10'000 + time).substr(1).insert(2, ":"),
                        R"(' onchange='value&&seva(value.replace(":",""),)", number, ")'>"));
  });
}

void choice(Call call, Program& program, Integer /*variable*/, std::string_view label, std::string_view labels) {
  show(call, program, [&](Control& control, std::int32_t number) {
    const std::int32_t chosen = control.storage.cell(0);
    Options options;
    if (labels == "@getfreepins") {
      // The chosen pin is not free once the program uses it.
      std::vector<int> pins = program.site.free_pins();
      if (chosen >= 0 && std::ranges::count(pins, chosen) == 0)
        pins.insert(std::ranges::lower_bound(pins, chosen), chosen);
      options.emplace_back(-1, "none");
      for (const int pin : pins) options.emplace_back(pin, concat("GPIO", pin));
    } else {
      for (const std::string_view option : split(labels, '|')) options.emplace_back(options.size(), option);
    }
    std::tie(control.least, control.most) = std::pair(options.front().first, options.back().first);
    return pulldown(number, label, options, chosen);
  });
}

void radio(Call call, Program& program, Integer /*variable*/, std::string_view labels) {
  show(call, program, [&](Control& control, std::int32_t number) {
    std::string html = "<div class='widget radios' role=radiogroup>";
    std::int32_t index = 0;
    for (const std::string_view label : split(labels, '|')) {
      html += concat("<label><input type=radio name=r", number, " data-id=", number, " value=", index,
                     control.storage.cell(0) == index ? " checked" : "", " onchange='seva(value,", number, ")'>", label,
                     "</label>");
      ++index;
    }
    std::tie(control.least, control.most) = std::pair(0, index - 1);
    return html + "</div>";
  });
}

template <class Number>
std::int32_t index_of(Call call, Program& program, Global<Number> /*variable*/) {
  return attempt(call, -1, [&] { return program.number_of(program.controls.bind(call.raw()->arguments[0], false)); });
}

constexpr const char* slider_doc = "Show a slider for a global.";
constexpr const char* number_doc = "Show a field for a global number.";
constexpr const char* index_doc = "The number by which the program's own HTML sets a global, with seva(value, number).";
constexpr const char* bounded = "variable, min, max, label";

constexpr auto builtins = std::array{
    function<button>("webButton", "variable, label",
                     "Show a button that sets a global to 1. The label may be \"idle|for a moment after a click\"."),
    function<button>("webButtonV", "variable, label", "The same as webButton."),
    function<toggle>("webToggle", "variable, label", "Show a button that flips a global. The label may be \"on|off\"."),
    function<slider<std::int32_t>>("webSlider", bounded, slider_doc),
    function<slider<float>>("webSlider", bounded, slider_doc),
    function<slider<std::int32_t>>("webSliderV", bounded, "The same as webSlider."),
    function<number_field<std::int32_t>>("webNumber", bounded, number_doc),
    function<number_field<float>>("webNumber", bounded, number_doc),
    function<checkbox>("webCheckbox", "variable, label", "Show a checkbox for a global."),
    function<text_field>("webText", "variable, maxlen, label", "Show a field for a global text."),
    function<time_field>("webTime", "variable, label", "Show a field for a time of day, which the global has as HHMM."),
    function<choice>("webPulldown", "variable, label, options",
                     R"(Show a list of "a|b|c", whose index the global has; or for "@getfreepins", of the free pins.)"),
    function<radio>("webRadio", "variable, options", "Show radio buttons for \"a|b|c\", whose index the global has."),
    function<index_of<std::int32_t>>("varIdx", "variable", index_doc),
    function<index_of<float>>("varIdx", "variable", index_doc),
};

}  // namespace

Control& control_of(Call call, Program& program, bool is_text) {
  Control& control = program.controls.bind(call.raw()->arguments[0], is_text);
  return control = {control.number, control.global, control.storage, control.is_text};
}

std::string pulldown(std::int32_t number, std::string_view label, const Options& options, std::int32_t chosen) {
  std::string html = concat("<select data-id=", number, " onchange='seva(value,", number, ")'>");
  if (std::ranges::count(options, chosen, &Options::value_type::first) == 0)
    html += "<option selected disabled></option>";
  for (const auto& [value, text] : options)
    html += concat("<option value=", value, value == chosen ? " selected" : "", ">", text, "</option>");
  return field(label, html + "</select>");
}

BuiltinTable widget_builtins() { return builtins; }

}  // namespace mote::web
