#include "page.hpp"

#include "mote/cpp/failure.hpp"
#include "mote/services/routes.h"

namespace mote::scripter {
namespace {

void write_out(Call call, std::string_view bytes) {
  const auto* routes = call.host().find_service<mote_routes>(MOTE_ROUTES_SERVICE, MOTE_ROUTES_VERSION);
  if (routes != nullptr && !bytes.empty()) routes->send(routes->self, call.raw(), bytes.data(), bytes.size());
}

bool starts_row(std::string_view html) { return html.starts_with("{s}") || html.starts_with("<tr"); }

}  // namespace

void Page::begin(WebPass kind) {
  *this = {};
  pass = kind;
  is_in_table_ = is_refreshing();
}

void Page::end(Call call) {
  if (!chart_ending.empty()) write_out(call, chart_ending);
  if (is_refreshing() && !is_in_table_) write_out(call, "{t}");
  *this = {};
}

bool Page::shows(WebLine line) const {
  if (pass == WebPass::response) return true;
  const bool follows_controls = line == WebLine::control || line == WebLine::html;
  const bool is_standing =
      line == WebLine::standing || has(all_standing) || (follows_controls && has(standing_controls));
  return is_standing == (pass == WebPass::standing);
}

void Page::send(Call call, WebLine line, std::string_view text) {
  if (pass == WebPass::response) return write_out(call, text);
  const bool has_cells = text.find("{m}") != std::string_view::npos && text.find("{s}") == std::string_view::npos;
  if (pass == WebPass::standing) {
    // A script's comment ends with its line.
    const bool ends_line = line != WebLine::sent && line != WebLine::control;
    const std::size_t middle = has_cells && line == WebLine::row ? text.find("{m}") : std::string_view::npos;
    if (middle == std::string_view::npos) return write_out(call, concat(text, ends_line ? "\n" : ""));
    return write_out(
        call, concat("<div class=widget><span>", text.substr(0, middle), "</span>", text.substr(middle + 3), "</div>"));
  }
  if (line == WebLine::html && (pass == WebPass::own_refresh || has(no_table)))
    return write(call, concat(text, "\n"), starts_row(text));
  if (line == WebLine::top) return write(call, concat("<div>", text, "</div>"), false);
  if (line == WebLine::control || has(no_table) || starts_row(text) ||
      (line == WebLine::sent && (!has_cells || is_in_row_)))
    return write(call, text, starts_row(text));
  write(call, concat(has_cells ? "{s}" : "<tr><td colspan=2 style='text-align:left'>", text, "{e}"), true);
}

void Page::write(Call call, std::string_view html, bool is_row) {
  if (!is_in_row_ && own_tables_ == 0 && std::exchange(is_in_table_, is_row) != is_row)
    write_out(call, is_row ? "{t}" : "</table>");
  write_out(call, html);
  for (std::size_t at = 0; (at = html.find_first_of("<{", at)) != std::string_view::npos; ++at) {
    const std::string_view rest = html.substr(at);
    if (rest.starts_with("<table") || rest.starts_with("{t}")) ++own_tables_;
    if (rest.starts_with("</table")) own_tables_ = std::max(own_tables_ - 1, 0);
    if (own_tables_ == 0 && starts_row(rest)) is_in_row_ = true;
    if (own_tables_ == 0 && (rest.starts_with("{e}") || rest.starts_with("</tr"))) is_in_row_ = false;
  }
}

}  // namespace mote::scripter
