// The builtins for widgets that show values, charts, pictures and lines.
#include "builtins.hpp"

namespace mote::lvgl {
namespace {

constexpr Time glide_time = std::chrono::milliseconds(200);
constexpr std::size_t most_series = 16;
constexpr std::int32_t most_points = 1024;
constexpr std::int32_t largest_scale = 16 * unscaled;

Widget* find_gauge(Call call, Program& program, Handle handle) {
  return find(call, program, handle, {Kind::slider, Kind::bar, Kind::arc});
}

Widget* find_picture(Call call, Program& program, Handle handle) {
  return find(call, program, handle, {Kind::image, Kind::canvas});
}

void set_value(Call call, Program& program, Handle handle, std::int32_t value, std::int32_t is_animated) {
  Widget* const gauge = find_gauge(call, program, handle);
  if (gauge == nullptr) return;
  const bool glides = is_animated != 0 && gauge->kind != Kind::arc;
  program.scene().set_value(*gauge, value, glides ? Motion{call.host().now(), glide_time} : Motion{});
}

std::int32_t get_value(Call call, Program& program, Handle handle) {
  const Widget* const gauge = find_gauge(call, program, handle);
  return gauge != nullptr ? gauge->level.value : 0;
}

void set_range(Call call, Program& program, Handle handle, std::int32_t first, std::int32_t last) {
  Widget* const gauge = find_gauge(call, program, handle);
  if (gauge == nullptr) return;
  program.scene().change(*gauge, gauge->level.range, {first, last});
  program.scene().set_value(*gauge, gauge->level.value);
}

void set_checked(Call call, Program& program, Handle handle, std::int32_t is_on) {
  if (Widget* widget = find(call, program, handle, {Kind::toggle, Kind::checkbox}))
    program.scene().set_value(*widget, is_on != 0 ? 1 : 0);
}

bool is_checked(Call call, Program& program, Handle handle) {
  const Widget* const widget = find(call, program, handle, {Kind::toggle, Kind::checkbox});
  return widget != nullptr && widget->level.value != 0;
}

void set_arc_angles(Call call, Program& program, Handle handle, std::int32_t start, std::int32_t end) {
  Widget* const arc = find(call, program, handle, {Kind::arc});
  if (arc == nullptr) return;
  const int sweep = (end % 360 - start % 360 + 720) % 360;
  program.scene().change(*arc, arc->dial.start, (start % 360 + 360) % 360);
  program.scene().change(*arc, arc->dial.sweep, sweep == 0 && start != end ? 360 : sweep);
}

void set_arc_style(Call call, Program& program, Handle handle, std::int32_t part, std::int32_t colour,
                   std::int32_t width) {
  Widget* const arc = find(call, program, handle, {Kind::arc});
  if (arc == nullptr) return;
  if (part < Dial::track || part > Dial::knob)
    return call.warn(concat("an arc has no part ", part, "; 0 is its track, 1 its indicator and 2 its knob"));
  program.scene().change(*arc, arc->dial.pens.at(part), {as_colour(colour), as_thickness(width)});
}

void set_chart_type(Call call, Program& program, Handle handle, std::int32_t type) {
  Widget* const widget = find(call, program, handle, {Kind::chart});
  if (widget == nullptr) return;
  if (type < Chart::none || type > Chart::bars)
    return call.warn(concat("there is no chart type ", type, "; 1 is for lines and 2 for bars"));
  program.scene().change(*widget, widget->chart.type, static_cast<Chart::Type>(type));
}

Handle add_series(Call call, Program& program, Handle handle, std::int32_t colour) {
  Widget* const widget = find(call, program, handle, {Kind::chart});
  if (widget == nullptr) return 0;
  return attempt(call, 0, [&] {
    Chart& chart = widget->chart;
    if (chart.series.size() == most_series) fail("a chart has at most ", most_series, " series; add another chart");
    chart.series.push_back(
        {program.scene().next_handle(), as_colour(colour), std::vector(chart.point_count, Series::gap)});
    program.scene().mark_changed(*widget);
    return chart.series.back().handle;
  });
}

void add_point(Call call, Program& program, Handle handle, Handle series_handle, std::int32_t value) {
  Widget* const widget = find(call, program, handle, {Kind::chart});
  if (widget == nullptr) return;
  const auto series = std::ranges::find(widget->chart.series, series_handle, &Series::handle);
  if (series == widget->chart.series.end())
    return call.warn(concat("chart ", handle, " has no series ", series_handle, "; lvglChartSeries makes one"));
  series->values[series->oldest] = value;
  series->oldest = (series->oldest + 1) % series->values.size();
  program.scene().mark_changed(*widget);
}

void set_chart_range(Call call, Program& program, Handle handle, std::int32_t axis, std::int32_t first,
                     std::int32_t last) {
  // Programs have no way to put a series on another axis than the first.
  Widget* const widget = find(call, program, handle, {Kind::chart});
  if (widget != nullptr && axis == 0) program.scene().change(*widget, widget->chart.range, {first, last});
}

void set_point_count(Call call, Program& program, Handle handle, std::int32_t wanted) {
  Widget* const widget = find(call, program, handle, {Kind::chart});
  if (widget == nullptr) return;
  const std::size_t count = std::clamp(wanted, 1, most_points);
  const std::size_t old_count = widget->chart.point_count;
  if (count == old_count) return;
  for (Series& series : widget->chart.series) {
    std::vector values(count, Series::gap);
    for (std::size_t age = 1; age <= std::min(count, old_count); ++age)
      values[count - age] = series.values[(series.oldest + old_count - age) % old_count];
    series.values = std::move(values);
    series.oldest = 0;
  }
  program.scene().change(*widget, widget->chart.point_count, count);
}

void set_update_mode(Call call, Program& program, Handle handle, std::int32_t mode) {
  if (Widget* widget = find(call, program, handle, {Kind::chart}))
    program.scene().change(*widget, widget->chart.is_circular, mode != 0);
}

void set_source(Call call, Program& program, Handle handle, std::string_view path) {
  Widget* const widget = find_picture(call, program, handle);
  if (widget == nullptr) return;
  // LVGL's paths start with the letter of a drive.
  if (path.size() >= 2 && path[1] == ':') path.remove_prefix(2);
  attempt(call, 0, [&] {
    program.show_file(*widget, concat(path.starts_with('/') ? "" : "/", path));
    return 1;
  });
}

void set_image_slot(Call call, Program& program, Handle handle, std::int32_t number) {
  Widget* const widget = find_picture(call, program, handle);
  if (widget == nullptr) return;
  attempt(call, 0, [&] {
    program.show_image(*widget, number);
    return 1;
  });
}

void set_angle(Call call, Program& program, Handle handle, std::int32_t tenths) {
  if (Widget* widget = find_picture(call, program, handle))
    program.scene().change(*widget, widget->image.angle, tenths % 3600);
}

void set_pivot(Call call, Program& program, Handle handle, std::int32_t x, std::int32_t y) {
  if (Widget* widget = find_picture(call, program, handle))
    program.scene().change(*widget, widget->image.pivot, Point{as_place(x), as_place(y)});
}

void set_scale(Call call, Program& program, Handle handle, std::int32_t x, std::int32_t y) {
  const Point scale{std::clamp(x, 0, largest_scale), std::clamp(y, 0, largest_scale)};
  if (Widget* widget = find_picture(call, program, handle)) program.scene().change(*widget, widget->image.scale, scale);
}

void set_ends(Call call, Program& program, Handle handle, std::int32_t x1, std::int32_t y1, std::int32_t x2,
              std::int32_t y2) {
  if (Widget* line = find(call, program, handle, {Kind::line}))
    program.scene().change(*line, line->points, {{as_place(x1), as_place(y1)}, {as_place(x2), as_place(y2)}});
}

void set_points(Call call, Program& program, Handle handle, Ints xs, Ints ys, std::int32_t count) {
  Widget* const line = find(call, program, handle, {Kind::line});
  if (line == nullptr) return;
  std::vector<Point> points(std::min({xs.clamp(count), ys.clamp(count), std::size_t{most_points}}));
  for (std::size_t index = 0; index < points.size(); ++index)
    points[index] = {as_place(to_int(xs.element(index))), as_place(to_int(ys.element(index)))};
  program.scene().change(*line, line->points, std::move(points));
}

void set_line_style(Call call, Program& program, Handle handle, std::int32_t colour, std::int32_t width) {
  if (Widget* line = find(call, program, handle, {Kind::line}))
    program.scene().change(*line, line->pen, {as_colour(colour), as_thickness(width)});
}

constexpr auto builtins = std::array{
    function<create<Kind::slider>>("lvglSlider", "parent", "Create a slider. Returns its handle, or 0."),
    function<create<Kind::bar>>("lvglBar", "parent", "Create a bar. Returns its handle, or 0."),
    function<create<Kind::arc>>("lvglArc", "parent", "Create an arc, a round slider. Returns its handle, or 0."),
    function<create<Kind::toggle>>("lvglSwitch", "parent", "Create a switch. Returns its handle, or 0."),
    function<create<Kind::checkbox>>("lvglCheckbox", "parent", "Create a checkbox. Returns its handle, or 0."),
    function<set_value>("lvglSetValue", "h, v, anim",
                        "Set the value of a slider, bar or arc. With anim, a slider or bar glides there."),
    function<get_value>("lvglGetValue", "h", "The value of a slider, bar or arc."),
    function<set_range>("lvglSetRange", "h, min, max", "Set the range of a slider, bar or arc, at first 0 to 100."),
    function<set_checked>("lvglSetChecked", "h, on", "Turn a switch or a checkbox on or off."),
    function<is_checked>("lvglIsChecked", "h", "1 if a switch or a checkbox is on."),
    function<set_arc_angles>("lvglArcBgAngles", "h, start_deg, end_deg",
                             "Set where an arc's track starts and ends, clockwise from three o'clock."),
    function<set_arc_style>("lvglArcStyle", "h, part, rgb, width",
                            "Set the colour and thickness of an arc's track (0), indicator (1) or knob (2)."),
    function<create<Kind::chart>>("lvglChart", "parent", "Create a chart. Returns its handle, or 0."),
    function<set_chart_type>("lvglChartType", "h, type", "Draw a chart with lines (1) or bars (2)."),
    function<add_series>("lvglChartSeries", "chart, rgb888", "Add a series to a chart. Returns its handle, or 0."),
    function<add_point>("lvglChartNext", "chart, series, v", "Add a value to a series, in place of its oldest."),
    function<set_chart_range>("lvglChartRange", "chart, axis, min, max",
                              "Set the range of a chart's axis 0, at first 0 to 100."),
    function<set_point_count>("lvglChartCount", "chart, n", "Set how many values a series has, at first 10."),
    function<set_update_mode>("lvglChartUpdateMode", "chart, mode",
                              "Let new values scroll a chart (0), or overwrite it from left to right (1)."),
    function<create<Kind::image>>("lvglImage", "parent", "Create an image. Returns its handle, or 0."),
    function<set_source>("lvglImageSrc", "h, path",
                         "Show a PNG, a JPEG or a .bin file of LVGL 9, such as A:/logo.png."),
    function<set_angle>("lvglImageAngle", "h, deci_deg", "Turn an image about its pivot, in tenths of a degree."),
    function<set_pivot>("lvglImagePivot", "h, x, y", "Set an image's pivot, which is at first its centre."),
    function<set_scale>("lvglImageScale", "h, sx, sy", "Scale an image about its pivot; 256 is its own size."),
    function<create<Kind::canvas>>("lvglCanvas", "parent",
                                   "Create a canvas, which the lvglImage calls take too. Returns its handle, or 0."),
    function<set_image_slot>("lvglCanvasSetImgSlot", "canvas, img_slot",
                             "Show an image slot on a canvas, with all that is drawn into it later."),
    function<create<Kind::line>>("lvglLine", "parent", "Create a line. Returns its handle, or 0."),
    function<set_ends>("lvglLinePoints", "h, x1, y1, x2, y2", "Set the two ends of a line."),
    function<set_points>("lvglLinePoly", "h, xs, ys, n", "Lead a line through n points."),
    function<set_line_style>("lvglLineStyle", "h, rgb, width", "Set a line's colour and width."),
};

}  // namespace

BuiltinTable widget_builtins() { return builtins; }

}  // namespace mote::lvgl
