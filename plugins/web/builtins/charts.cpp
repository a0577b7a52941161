// Charts. They go to the page as data, which its script draws.
#include <charconv>
#include <cmath>

#include "builtins/builtins.hpp"
#include "mote/cpp/timestamp.hpp"

namespace mote::web {
namespace {

std::string json_number(float value, int decimals) {
  std::array<char, 64> text{};
  if (!std::isfinite(value)) return "null";
  return {text.data(), std::to_chars(text.begin(), text.end(), value, std::chars_format::fixed, decimals).ptr};
}

/// Oldest first. The ring has `count` elements, of which the one at `next` is the next to be written.
std::string ring_values(const Array& values, std::int32_t next, std::int32_t count, ChartScale scale, int decimals) {
  const auto size = static_cast<std::int64_t>(values.clamp(count));
  // A position beyond the valid ones means that they are the latest of a ring which has all of the array.
  const std::int64_t ring = next > size ? static_cast<std::int64_t>(values.size()) : size;
  std::string text;
  for (std::int64_t age = size; age > 0; --age) {
    const auto index = static_cast<std::size_t>(((next - age) % ring + ring) % ring);
    (text += text.empty() ? "" : ",") +=
        json_number(to_float(values.element(index)) * scale.factor + scale.offset, decimals);
  }
  return concat("[", text, "]");
}

void add_series(Call call, Program& program, std::int32_t type, std::string_view title, std::string_view unit,
                std::int32_t colour, std::int32_t next, std::int32_t count, Cells values, std::int32_t decimals,
                std::int32_t interval, float least, float most) {
  render(call, program, [&](Rendering& rendering) {
    if (!title.empty() || rendering.charts.empty()) {
      const auto end = local_time(call.host()) + std::chrono::minutes(program.chart_time_base);
      JsonObject members;
      members.add_text("title", title)
          .add_number("width", program.chart_width)
          .add_number("height", program.chart_height);
      members.add_number("end", end.time_since_epoch().count());
      rendering.charge(members.members().size());
      rendering.charts.push_back({rendering.position(), members.members()});
    }
    decimals = std::clamp(decimals, 0, 6);
    JsonObject series;
    series.add_number("type", type).add_text("unit", unit).add_number("colour", colour & 0xFF'FFFF);
    series.add_number("decimals", decimals).add_number("interval", std::max(interval, 1));
    if (least < most) series.add("min", json_number(least, 6)).add("max", json_number(most, 6));
    const ChartScale scale = std::exchange(rendering.chart_scale, {});
    rendering.charge(series.add("values", ring_values(values, next, count, scale, decimals)).members().size());
    rendering.charts.back().series.push_back(series.text());
  });
}

void add_script(Call call, Program& program, std::string_view script) {
  render(call, program, [&](Rendering& rendering) {
    if (rendering.charts.empty()) fail("WebChartJS belongs after a WebChart");
    rendering.charge(script.size() + 1);
    rendering.charts.back().scripts.push_back(json_text(script));
  });
}

void set_scale(Call call, Program& program, float factor, float offset) {
  render(call, program, [&](Rendering& rendering) {
    if (factor == 0) fail("a scale of 0 would make all of a chart's values the same");
    rendering.chart_scale = {factor, offset};
  });
}

void set_size(Program& program, std::int32_t width, std::int32_t height) {
  program.chart_width = width;
  program.chart_height = height;
}

void set_time_base(Program& program, std::int32_t minutes) { program.chart_time_base = minutes; }

constexpr auto builtins = std::array{
    function<add_series>(
        "WebChart", "type, title, unit, color, pos, count, values, decimals, interval, ymin, ymax",
        "Draw a ring buffer as a line (0, 'l'), columns (1, 'c'), stacked columns ('s'), bars ('b'), a "
        "histogram ('h') or a table ('t'), with interval minutes between values. "
        "Without a title it joins the chart before. With ymin >= ymax the axis fits the values."),
    function<set_scale>("WebChartQ", "scale, offset",
                        "Have the next WebChart show each value times scale, plus offset."),
    function<set_size>("WebChartSize", "width, height", "Set the size of the next charts in pixels; 0 is the default."),
    function<set_size>("webChartSize", "width, height", "The same as WebChartSize."),
    function<set_time_base>("WebChartTimeBase", "minutes", "Move the next charts' latest value from now by that much."),
    function<add_script>(
        "WebChartJS", "script",
        "Have JavaScript see the latest chart's table dt, options o and element el before it is drawn. "
        "It sets o.done if it has drawn the chart itself."),
};

}  // namespace

BuiltinTable chart_builtins() { return builtins; }

}  // namespace mote::web
