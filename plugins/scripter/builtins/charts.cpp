// `gc`, as a script for Google Charts or the pack web's stand-in.
#include "builtins/builtins.hpp"

namespace mote::scripter {
namespace {

/// For a string in a script element.
std::string script_text(std::string_view text) {
  std::string result;
  for (const char letter : json_text(text)) letter == '<' ? result += "\\u003c" : result += letter;
  return result;
}

/// The labels of the entries: "a|b|c", "cntN" or "cnthN/X".
class Labels {
 public:
  explicit Labels(std::string_view text) : rest_(text), counts_(text.starts_with("cnt")) {
    if (!counts_) return;
    const bool has_times = text.starts_with("cnth");
    text.remove_prefix(has_times ? 4 : 3);
    count_ = mote_float_to_int(leading_number(take_field(text, "/")));
    if (has_times) per_hour_ = std::max(mote_float_to_int(leading_number(text)), 1);
  }

  std::string next() {
    if (!counts_) return std::string(take_field(rest_, "|"));
    if (per_hour_ == 0) return concat(count_++);
    const std::int64_t minutes = std::max<std::int64_t>(count_++, 0) % (24 * per_hour_) * 60 / per_hour_;
    return concat(minutes / 60, ":", concat(100 + minutes % 60).substr(1));
  }

 private:
  std::string_view rest_;
  bool counts_;
  std::int64_t count_ = 0;
  std::int64_t per_hour_ = 0;
};

void add_series(Running& script, Floats array, std::int32_t position) {
  std::vector<float>& values = script.page.series.emplace_back(array.size());
  for (std::size_t index = 0; index < values.size(); ++index)
    values[index] = array.element((index + array.clamp(position)) % array.size()).as.f;
}

const char* chart_class(std::string_view type) {
  constexpr std::array<std::pair<char, const char*>, 4> classes{
      {{'l', "Line"}, {'b', "Bar"}, {'p', "Pie"}, {'C', "Combo"}}};
  for (const auto& [letter, name] : classes) {
    if (type.starts_with(letter)) return name;
  }
  return "Column";
}

/// `texts` are the name of the entries, that of each series, and the entries' labels.
std::string table_of(const Running& script, std::span<const std::vector<float>> series, std::size_t count,
                     std::span<const std::string> texts) {
  std::string table = "[[";
  for (const std::string& name : texts.first(1 + series.size())) table += script_text(name) + ',';
  table.back() = ']';
  Labels labels(texts[1 + series.size()]);
  for (std::size_t index = 0; index < count; ++index) {
    table += ",[" + script_text(labels.next());
    for (const std::vector<float>& values : series)
      table += ',' + (index < values.size() ? short_text(values[index], script.format.decimals) : "null");
    table += ']';
  }
  return table + ']';
}

std::string options_of(std::string_view type, std::string_view title) {
  const auto has = [&](char letter) { return type.find(letter, 1) != std::string_view::npos; };
  return concat("var options={title:", script_text(title), has('s') ? ",isStacked:true" : "",
                has('f') ? ",curveType:'function'" : "",
                has('2') ? ",series:{0:{targetAxisIndex:0},1:{targetAxisIndex:1}}" : "", "};\n");
}

void draw(Call call, Running& script, std::int32_t limit, std::string_view type, Values rest) {
  Page& page = script.page;
  const std::vector<std::vector<float>> series = std::exchange(page.series, {});
  const auto send = [&](std::string_view html) { page.send(call, WebLine::control, html); };
  if (!page.chart_ending.empty()) send(std::exchange(page.chart_ending, ""));
  if (type == "e") return;
  if (series.empty()) return call.warn("'gc' needs an array after its type");

  std::vector<std::string> texts;
  for (const mote_value& value : rest) texts.push_back(value.is_array ? Array(value).text() : "");
  texts.resize(std::max(texts.size(), series.size() + 3));
  const std::size_t count = limit > 0 ? std::min<std::size_t>(limit, series[0].size()) : series[0].size();
  const std::string id = concat("chart", ++page.charts);
  // A page that has no element for it gets one here.
  send(
      concat("<script>(function(here){google.charts.load('current',{packages:['corechart']});"
             "google.charts.setOnLoadCallback(function(){\nvar data=google.visualization.arrayToDataTable(",
             table_of(script, series, count, texts), ");\n", options_of(type, texts[series.size() + 2])));
  page.chart_ending =
      concat("\n;var chart=new google.visualization.", chart_class(type), "Chart(document.getElementById('", id,
             "')||here.parentNode.insertBefore(Object.assign(document.createElement('div'),{id:'", id,
             "',className:'chart'}),here));chart.draw(data,options)})})(document.currentScript)</script>");
  if (type.find('t', 1) == std::string_view::npos) send(std::exchange(page.chart_ending, ""));
}

constexpr auto builtins = std::array{
    function<add_series>("scripter.series", "array, position", "Add an array to the next chart."),
    function<draw>("scripter.chart", "count, type, texts", "Send that chart, or with the type e its end."),
};

}  // namespace

BuiltinTable chart_builtins() { return builtins; }

}  // namespace mote::scripter
