// A page's lines and controls. Labels are the script's HTML, and values are text.
#include "builtins/builtins.hpp"
#include "mote/cpp/html.hpp"
#include "mote/services/pins.h"

namespace mote::scripter {
namespace {

constexpr int most_pins = 64;

void begin_page(Running& script, std::int32_t pass) { script.page.begin(static_cast<WebPass>(pass)); }
void end_page(Call call, Running& script) { script.page.end(call); }
bool shows(const Running& script, std::int32_t line) { return script.page.shows(static_cast<WebLine>(line)); }
void send(Call call, Running& script, std::int32_t line, std::string_view text) {
  script.page.send(call, static_cast<WebLine>(line), text);
}
void set_options(Running& script, std::int32_t options) { script.page.options = options; }
bool is_standing(const Running& script) { return script.page.pass == WebPass::standing; }

/// The arguments of a control, of which any may be missing or of the other type.
class Arguments {
 public:
  explicit Arguments(Values values) : values_(values) {}

  [[nodiscard]] bool is_empty() const { return values_.empty(); }
  [[nodiscard]] bool has_number() const { return !is_empty() && !values_[0].is_array; }

  std::string text() {
    if (is_empty()) return "";
    const mote_value value = values_[0];
    values_ = values_.subspan(1);
    if (value.is_array) return Array(value).text();
    return value.type == MOTE_INT ? concat(value.as.i) : json_number_text(value.as.f);
  }
  float number() { return state_number(text()); }
  /// As an attribute.
  std::string quoted() { return concat("'", html_text(text()), "'"); }

 private:
  Values values_;
};

/// The attributes by which an element sends a value for a variable.
std::string binding(const std::string& name, const char* event, std::string_view value) {
  return concat(" data-id='", html_text(name), "' on", event, "='seva(", value, ",dataset.id)'");
}

void show(Call call, Running& script, std::string_view html) { script.page.send(call, WebLine::control, html); }

void show_field(Call call, Running& script, std::string_view label, std::string_view input) {
  show(call, script,
       concat("<label class='widget", script.page.has(Page::no_block) || label.empty() ? " inline" : "", "'><span>",
              label, "</span>", input, "</label>"));
}

/// The firmware's fields have less padding.
std::string sized(std::string_view width) {
  const float pixels = leading_number(width);
  return pixels > 0 ? concat(" style='flex:none;width:calc(", short_text(pixels, '0'), "px + 2em)'") : "";
}

void buttons(Call call, Running& script, Values values) {
  std::string html;
  for (Arguments rest(values); !rest.is_empty();) {
    const std::string name = rest.text();
    const bool is_on = rest.number() != 0;
    const std::array labels{rest.text(), rest.text()};
    html += concat("<button type=button",
                   name.starts_with('_') ? ""
                   : is_on               ? " aria-pressed=true"
                                         : " aria-pressed=false",
                   binding(name, "click", is_on ? "0" : "1"), ">", labels.at(is_on ? 0 : 1), "</button>");
  }
  show(call, script,
       concat("<div class='widget", script.page.has(Page::no_block) ? " inline" : "", "'>", html, "</div>"));
}

void checkbox(Call call, Running& script, Values values) {
  Arguments rest(values);
  const std::string attributes = binding(rest.text(), "change", "+checked");
  const bool is_on = rest.number() != 0;
  show_field(call, script, rest.text(), concat("<input type=checkbox", attributes, is_on ? " checked>" : ">"));
}

void slider(Call call, Running& script, Values values) {
  Arguments rest(values);
  const std::array texts{rest.quoted(), rest.quoted(), rest.text(), rest.quoted(),
                         rest.text(),   rest.text(),   rest.text()};
  const auto& [least, most, name, value, left, middle, right] = texts;
  show(call, script,
       concat("<label class='widget scale'><input type=range min=", least, " max=", most, " value=", value,
              binding(name, "change", "value"), "><small>", left, "</small><small>", middle, "</small><small>", right,
              "</small></label>"));
}

void text_field(Call call, Running& script, Values values) {
  Arguments rest(values);
  const std::array texts{rest.text(), rest.quoted(), rest.text()};
  const auto& [name, value, label] = texts;
  show_field(call, script, label,
             concat("<input type=text value=", value, binding(name, "change", "encodeURIComponent(value)"), ">"));
}

void number_field(Call call, Running& script, Values values) {
  Arguments rest(values);
  std::array texts{rest.quoted(), rest.quoted(), rest.quoted(), rest.text(), rest.text(), rest.text(), rest.text()};
  auto& [least, most, step, name, value, label, width] = texts;
  if (rest.has_number())
    value = number_text(state_number(value),
                        {'0', static_cast<char>('0' + std::clamp(mote_float_to_int(rest.number()), 0, 9)), '.'});
  show_field(call, script, label,
             concat("<input type=number min=", least, " max=", most, " step=", step, " value='", html_text(value), "'",
                    binding(name, "change", "value"), sized(width), ">"));
}

/// Those that have a line or a serial port, and the one that is chosen, whose choice is its number plus 1.
std::vector<std::pair<int, std::string>> pin_choices(Host host, int chosen) {
  const auto* pins = host.find_service<mote_pins>(MOTE_PINS_SERVICE, MOTE_PINS_VERSION);
  std::vector<std::pair<int, std::string>> choices;
  for (int pin = 0; pin < most_pins; ++pin) {
    if (pins == nullptr || pin + 1 == chosen || pins->next_free(pins->self, pin) == pin)
      choices.emplace_back(pin + 1, concat("GPIO", pin));
  }
  return choices;
}

void pulldown(Call call, Running& script, Values values) {
  Arguments rest(values);
  std::string html = concat("<select", binding(rest.text(), "change", "value"));
  const int chosen = mote_float_to_int(rest.number());
  const std::string label = rest.text();
  html += sized(rest.has_number() ? rest.text() : "") + ">";
  std::vector<std::pair<int, std::string>> choices;
  while (!rest.is_empty()) choices.emplace_back(choices.size() + 1, rest.text());
  if (choices.size() == 1 && (choices[0].second == "#g" || choices[0].second == "#gr"))
    choices = pin_choices(call.host(), chosen);
  if (std::ranges::none_of(choices, [&](const auto& choice) { return choice.first == chosen; }))
    html += "<option selected disabled></option>";
  for (const auto& [value, text] : choices)
    html += concat("<option value=", value, value == chosen ? " selected>" : ">", text, "</option>");
  show_field(call, script, label, html + "</select>");
}

void radio_buttons(Call call, Running& script, Values values) {
  Arguments rest(values);
  const std::string name = rest.text();
  const int chosen = mote_float_to_int(rest.number());
  std::string html = concat("<div class='widget radios' role=radiogroup><span>", rest.text(), "</span>");
  if (rest.has_number()) rest.text();
  for (int value = 1; !rest.is_empty(); ++value) {
    html += concat("<label><input type=radio name='", html_text(name), "' value=", value,
                   binding(name, "change", "value"), value == chosen ? " checked>" : ">", rest.text(), "</label>");
  }
  show(call, script, html + "</div>");
}

/// Of NAME_VALUE, in which both may have a `_`: the longest start that is a variable, or `_` and a subroutine; or "".
std::string name_in(const Running& script, std::string_view setting) {
  constexpr std::size_t longest_name = 256;
  for (std::size_t end = std::min(setting.size(), longest_name); end > 0; --end) {
    if (end < setting.size() && setting[end] != '_') continue;
    std::string name(setting.substr(0, end));
    if (script.has_variable(name) || (name[0] == '_' && script.has_subroutine(name.substr(1)))) return name;
  }
  return "";
}

bool is_settable(const Running& script, std::string_view setting) { return !name_in(script, setting).empty(); }

void set(Call call, const Running& script, std::string_view setting) {
  const std::string name = name_in(script, setting);
  const std::string_view value = setting.substr(std::min(name.size() + 1, setting.size()));
  // A field that has been emptied leaves a number as it is.
  if (!value.empty() || script.is_text(name)) script.assign(name, value);
  if (name.starts_with('_') && script.has_subroutine(name.substr(1)))
    script.call_subroutine(call, name.substr(1), value);
}

constexpr auto builtins = std::array{
    function<begin_page>("scripter.begin_page", "pass", "Start a pass over a page's section."),
    function<end_page>("scripter.end_page", "", "End it."),
    function<shows>("scripter.shows", "line", "1 if this pass has such lines."),
    function<send>("scripter.send", "line, text", "Send one."),
    function<set_options>("script.so", "flags", "Set how the lines that follow are shown."),
    variable<is_standing>("script.wm", "1 in the pass that is made once for a page."),
    function<buttons>("scripter.control.bu", "arguments", "Send buttons."),
    function<checkbox>("scripter.control.ck", "arguments", "Send a checkbox."),
    function<slider>("scripter.control.sl", "arguments", "Send a slider."),
    function<text_field>("scripter.control.tx", "arguments", "Send a field for a string."),
    function<number_field>("scripter.control.nm", "arguments", "Send a field for a number."),
    function<pulldown>("scripter.control.pd", "arguments", "Send a drop-down list."),
    function<radio_buttons>("scripter.control.rb", "arguments", "Send radio buttons."),
    function<is_settable>("scripter.is_settable", "setting", "1 if NAME_VALUE names a variable or a subroutine."),
    function<set>("scripter.set", "setting", "Assign that, or call it."),
};

}  // namespace

BuiltinTable control_builtins() { return builtins; }

}  // namespace mote::scripter
