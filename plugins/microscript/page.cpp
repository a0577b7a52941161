#include "page.hpp"

#include "mote/cpp/failure.hpp"
#include "mote/cpp/html.hpp"

namespace mote::microscript {
namespace {

constexpr std::size_t most_widgets = 1024;
constexpr std::string_view row = "<div style='display:flex;flex-wrap:wrap;gap:0 16px'>";
constexpr std::string_view widget_style = " class=widget style='flex:1 1 130px'>";

}  // namespace

Page::Widget* Page::find(std::int32_t number) {
  const auto found = std::ranges::find(widgets_, number, &Widget::number);
  return found != widgets_.end() ? &*found : nullptr;
}

void Page::add(std::int32_t number, Kind kind, std::string_view label) {
  if (kind == Kind::title) widgets_.clear();
  if (has(number)) return;
  if (widgets_.size() == most_widgets) throw Fault(concat("a page has at most ", most_widgets, " widgets"));
  widgets_.push_back({number, kind, html_text(label)});
}

void Page::set_value(std::int32_t number, const Number& value) {
  if (Widget* widget = find(number)) widget->value = value;
}

std::string Page::id_of(const Widget& widget) const { return concat("w", widget.number, ".", owner_); }

std::string Page::html_of(const Widget& widget) const {
  const bool is_on = to_float(widget.value) != 0;
  const std::string id = concat(" data-id='", html_text(id_of(widget)), "'");
  const auto button = [&](std::string_view state, int value) {
    return concat("<div", widget_style, "<button type=button", id, state, " onclick='seva(", value, ",dataset.id)'>",
                  widget.label, "</button></div>");
  };
  const auto labelled = [&](std::string_view content) {
    return concat("<label", widget_style, "<span>", widget.label, "</span>", content, "</label>");
  };
  switch (widget.kind) {
    case Kind::title: return concat("<h3 style='flex:100%;margin:6px 0'>", widget.label, "</h3>");
    case Kind::line: return concat("</div>", row);
    case Kind::toggle: return button(is_on ? " aria-pressed=true" : " aria-pressed=false", is_on ? 0 : 1);
    case Kind::button: return button("", 1);
    case Kind::field:
      return labelled(concat("<input type=number step=any", id, " value='", text_of(widget.value),
                             "' onchange='value&&seva(value,dataset.id)'>"));
    case Kind::lamp:
      return labelled(concat("<b style='color:", is_on ? "#2a9d4a'>&#9679; on" : "#d64545'>&#9679; off", "</b>"));
    default: return labelled(concat("<output>", text_of(widget.value), "</output>"));
  }
}

std::string Page::html() const {
  if (widgets_.empty()) return "";
  std::string html = concat("<tr><td colspan=2>", row);
  for (const Widget& widget : widgets_) html += html_of(widget);
  return html + "</div>{e}";
}

std::int32_t Page::enter(std::string_view text) {
  const std::size_t mark = text.rfind('_');
  const auto value = parse_number(text.substr(mark + 1));
  const auto widget =
      std::ranges::find_if(widgets_, [&](const Widget& one) { return id_of(one) == text.substr(0, mark); });
  if (!value || widget == widgets_.end()) return -1;
  const bool is_on = widget->kind == Kind::button || to_float(*value) != 0;
  entered_ = widget->kind == Kind::field ? *value : make_value(is_on ? 1 : 0);
  return widget->number;
}

}  // namespace mote::microscript
