// The script's part of the main page.
#include "builtins/builtins.hpp"
#include "mote/services/routes.h"

namespace mote::microscript {
namespace {

using Kind = Page::Kind;

template <Kind Wanted>
void add(Running& script, std::int32_t widget, std::optional<std::string_view> label) {
  script.page.add(widget, Wanted, label.value_or(""));
}

bool is_shown(Running& script, std::int32_t widget) { return script.page.has(widget); }

void show(Running& script, std::int32_t widget, std::string_view shape, Values values) {
  script.page.set_value(widget, only_number(shape, values));
}

void send_page(Call call, const Running& script) {
  const auto* routes = call.host().find_service<mote_routes>(MOTE_ROUTES_SERVICE, MOTE_ROUTES_VERSION);
  const std::string html = script.page.html();
  if (routes != nullptr) routes->send(routes->self, call.raw(), html.data(), html.size());
}

std::int32_t enter(Running& script, std::string_view text) { return script.page.enter(text); }
void entered(const Running& script, MutableInts cell) { fill(cell, script.page.entered()); }

constexpr const char* labelled = "widget, label";

constexpr auto builtins = std::array{
    function<add<Kind::title>>("microscript.wpage", labelled, "Start the page anew, with a title."),
    function<add<Kind::line>>("microscript.wline", labelled, "Start a row."),
    function<add<Kind::toggle>>("microscript.wswitch", labelled, "Add a switch."),
    function<add<Kind::button>>("microscript.wbutton", labelled, "Add a button."),
    function<add<Kind::field>>("microscript.winput", labelled, "Add a field for a number."),
    function<add<Kind::lamp>>("microscript.wlamp", labelled, "Add a lamp."),
    function<add<Kind::output>>("microscript.woutput", labelled, "Add a number."),
    function<is_shown>("microscript.is_shown", "widget", "1 if it is on the page."),
    function<show>("microscript.show", "widget, shape, value", "Give it its present value."),
    function<send_page>("microscript.send_page", "", "Send all widgets, as a row of the main page."),
    function<enter>("microscript.enter", "text", "The widget that a browser's ID_VALUE changes; or -1."),
    function<entered>("microscript.entered", "cell", "Fill the cell with that value."),
};

}  // namespace

BuiltinTable widget_builtins() { return builtins; }

}  // namespace mote::microscript
