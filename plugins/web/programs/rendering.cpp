#include "programs/rendering.hpp"

#include "mote/cpp/html.hpp"
#include "site/site.hpp"

namespace mote::web {

void Rendering::charge(std::size_t size) {
  if (!has_overflowed()) size_ += size;
  if (has_overflowed()) fail("a callback may send ", largest_output >> 20, " MB");
}

void Rendering::send(std::string_view bytes) {
  charge(bytes.size());
  output_ += bytes;
}

bool Rendering::is_between_rows(std::size_t position) const {
  const std::string_view before = trimmed(std::string_view(output_).substr(0, position));
  return has_rows && (before.empty() || before.ends_with("{e}") || before.ends_with("</tr>"));
}

std::string Rendering::block_at(std::size_t position, std::string_view html) const {
  return is_between_rows(position) ? concat("<tr><td colspan=2>", html, "{e}") : std::string(html);
}

void Rendering::send_block(std::string_view html) { send(block_at(position(), html)); }

std::string Rendering::take_output() {
  if (charts.empty()) return std::exchange(output_, {});
  std::string whole;
  std::size_t done = 0;
  for (const Chart& chart : charts) {
    JsonObject members;
    members.add_members(chart.members)
        .add("series", json_array(chart.series))
        .add("scripts", json_array(chart.scripts));
    whole.append(output_, done, chart.position - done);
    whole +=
        block_at(done = chart.position, concat("<div class=chart data-chart='", html_text(members.text()), "'></div>"));
  }
  return whole.append(output_, done);
}

void localise_charts(std::string& html) {
  constexpr std::string_view stand_in = "/assets/charts.js";
  for (const std::string_view loader : {"https://www.gstatic.com/charts/loader.js", "https://www.google.com/jsapi"}) {
    std::string result;
    std::size_t done = 0;
    for (std::size_t at = 0; (at = html.find(loader, done)) != std::string::npos; done = at + loader.size())
      result.append(html, done, at - done) += stand_in;
    if (done > 0) html = result.append(html, done);
  }
}

}  // namespace mote::web
