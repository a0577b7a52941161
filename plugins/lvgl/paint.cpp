#include "paint.hpp"

namespace mote::lvgl {
namespace {

constexpr Colour black = 0;
constexpr Colour white = 0xFFFFFF;

void add_box(cairo_t* cairo, const Box& box) { cairo_rectangle(cairo, box.left, box.top, box.width(), box.height()); }

void add_rounded(cairo_t* cairo, const Box& box, double radius) {
  if (box.is_empty()) return;
  radius = std::min({radius, box.width() / 2.0, box.height() / 2.0});
  if (radius <= 0) return add_box(cairo, box);
  cairo_new_sub_path(cairo);
  cairo_arc(cairo, box.right - radius, box.top + radius, radius, -90 * degree, 0);
  cairo_arc(cairo, box.right - radius, box.bottom - radius, radius, 0, 90 * degree);
  cairo_arc(cairo, box.left + radius, box.bottom - radius, radius, 90 * degree, 180 * degree);
  cairo_arc(cairo, box.left + radius, box.top + radius, radius, 180 * degree, 270 * degree);
  cairo_close_path(cairo);
}

void clip(cairo_t* cairo, const Box& box) {
  add_box(cairo, box);
  cairo_clip(cairo);
}

int part_of(int length, double share) { return static_cast<int>(std::lround(length * share)); }

/// What a widget takes from its ancestors.
struct Inherited {
  double alpha = 1;
  Colour text = theme::text;
};

/// Draws one widget, without its children, in its own coordinates.
class Painter {
 public:
  Painter(cairo_t* cairo, const Widget& widget, Inherited look) : cairo_(cairo), widget_(widget), look_(look) {}

  void paint() const {
    if (widget_.style.has_shadow && !widget_.is_pressed) shadow();
    body();
    switch (widget_.kind) {
      case Kind::label: return text(widget_.content());
      case Kind::bar: return indicator();
      case Kind::slider: return slider();
      case Kind::arc: return arc();
      case Kind::toggle: return toggle();
      case Kind::checkbox: return checkbox();
      case Kind::chart: return chart();
      case Kind::image:
      case Kind::canvas: return image();
      case Kind::line: return line();
      default: return;
    }
  }

 private:
  void fill(Colour colour, double alpha = 1) const {
    set_colour(cairo_, colour, alpha * look_.alpha);
    cairo_fill(cairo_);
  }

  void fill_rounded(const Box& box, double radius, Colour colour, double alpha = 1) const {
    if (alpha <= 0) return;
    add_rounded(cairo_, box, radius);
    fill(colour, alpha);
  }

  void outline(const Box& box, int radius, Pen pen, double alpha = 1) const {
    if (pen.width == 0 || alpha <= 0) return;
    add_rounded(cairo_, box, radius);
    add_rounded(cairo_, box.grown(-pen.width), radius - pen.width);
    fill(pen.colour, alpha);
  }

  void stroke(Pen pen) const {
    set_colour(cairo_, pen.colour, look_.alpha);
    cairo_set_line_width(cairo_, pen.width);
    cairo_stroke(cairo_);
  }

  void disc(double x, double y, double diameter, Colour colour) const {
    cairo_arc(cairo_, x, y, diameter / 2, 0, 360 * degree);
    fill(colour);
  }

  void shadow() const {
    const double alpha = 0.07 * widget_.style.background_opacity / opaque;
    for (const int spread : {1, 0, -1})
      fill_rounded(widget_.box().moved({0, 2}).grown(spread), widget_.style.radius + spread, black, alpha);
  }

  void body() const {
    const Style& style = widget_.style;
    const Box box = widget_.box();
    // Under an opaque border the background would only tint the border's soft outer edge.
    const int inset = style.border_width > 1 && style.border_opacity == opaque ? 1 : 0;
    fill_rounded(box.grown(-inset), style.radius - inset, style.background, style.background_opacity / double{opaque});
    outline(box, style.radius, {style.border, style.border_width}, style.border_opacity / double{opaque});
    if (widget_.kind == Kind::button && widget_.is_pressed) fill_rounded(box, style.radius, black, 0.18);
  }

  void text(const Box& room) const {
    constexpr int centred = 2;
    constexpr int flush_right = 3;
    const Paragraph& paragraph = widget_.paragraph;
    const Box shown = clip_box();
    set_colour(cairo_, look_.text, look_.alpha);
    Point start{0, room.top + paragraph.type.baseline};
    for (const TextLine& line : paragraph.lines) {
      start.x = room.left;
      if (widget_.style.text_align == centred) start.x += (room.width() - line.width) / 2;
      if (widget_.style.text_align == flush_right) start.x += room.width() - line.width;
      for (const auto [glyph, x] : line.letters) {
        const Box box = glyph->box.moved({start.x + x, start.y});
        if (glyph->mask && box.meets(shown)) cairo_mask_surface(cairo_, glyph->mask.get(), box.left, box.top);
      }
      start.y += paragraph.type.line_height;
    }
  }

  /// With a margin for the blur of a turned glyph.
  [[nodiscard]] Box clip_box() const {
    double left = 0;
    double top = 0;
    double right = 0;
    double bottom = 0;
    cairo_clip_extents(cairo_, &left, &top, &right, &bottom);
    return Box{static_cast<int>(left), static_cast<int>(top), static_cast<int>(right), static_cast<int>(bottom)}.grown(
        2);
  }

  [[nodiscard]] Box filled_part() const {
    Box part = widget_.box();
    if (widget_.is_upright())
      part.top = part.bottom - part_of(part.height(), widget_.level.shown);
    else
      part.right = part_of(part.width(), widget_.level.shown);
    return part;
  }

  void indicator() const {
    const Box part = filled_part();
    const int thickness = std::min(widget_.placed.size.x, widget_.placed.size.y);
    const bool is_stub = std::min(part.width(), part.height()) < thickness;
    // A part that is too short for its own round ends is cut from the track's shape.
    cairo_save(cairo_);
    clip(cairo_, part);
    fill_rounded(is_stub ? widget_.box() : part, widget_.style.radius, theme::primary);
    cairo_restore(cairo_);
  }

  void slider() const {
    indicator();
    const Box part = filled_part();
    const Point size = widget_.placed.size;
    const int diameter = std::min(size.x, size.y) + 2 * knob_overhang;
    if (widget_.is_upright())
      disc(size.x / 2.0, part.top, diameter, theme::primary);
    else
      disc(part.right, size.y / 2.0, diameter, theme::primary);
  }

  void arc() const {
    const Dial& dial = widget_.dial;
    const double centre = widget_.ring_radius();
    const auto band = [&](Pen pen, double sweep) {
      pen.width = std::min(pen.width, static_cast<int>(centre));
      if (pen.width == 0 || sweep <= 0) return;
      cairo_arc(cairo_, centre, centre, centre - pen.width / 2.0, dial.start * degree, (dial.start + sweep) * degree);
      stroke(pen);
    };
    const double sweep = dial.sweep * widget_.level.shown;
    band(dial.pens[Dial::track], dial.sweep);
    band(dial.pens[Dial::indicator], sweep);
    const double reach = std::max(0.0, centre - dial.pens[Dial::indicator].width / 2.0);
    const double angle = (dial.start + sweep) * degree;
    const Pen knob = dial.pens[Dial::knob];
    if (knob.width > 0)
      disc(centre + reach * std::cos(angle), centre + reach * std::sin(angle), knob.width, knob.colour);
  }

  void toggle() const {
    const Point size = widget_.placed.size;
    const double on = widget_.level.shown;
    fill_rounded(widget_.box(), widget_.style.radius, theme::primary, on);
    const double half = std::min(size.x, size.y) / 2.0;
    if (half > 3) disc(half + on * (size.x - 2 * half), size.y - half - on * (size.y - 2 * half), 2 * half - 6, white);
  }

  void checkbox() const {
    const Box room = widget_.content();
    const int side = marker_size(widget_.paragraph.type);
    const Box marker = Box::of_size({side, side}).moved({room.left, room.top});
    const bool is_checked = widget_.level.value != 0;
    fill_rounded(marker, 4, is_checked ? theme::primary : white);
    if (is_checked) {
      cairo_move_to(cairo_, marker.left + 0.26 * side, marker.top + 0.52 * side);
      cairo_rel_line_to(cairo_, 0.17 * side, 0.17 * side);
      cairo_rel_line_to(cairo_, 0.32 * side, -0.36 * side);
      stroke({white, (side + 4) / 8});
    } else {
      outline(marker, 4, {theme::primary, 2});
    }
    text({marker.right + marker_gap, room.top + 2, room.right, room.bottom});
  }

  void chart() const {
    const Box room = widget_.content();
    if (room.is_empty()) return;
    // Half of grey suits a dark background as well as the theme's.
    const auto rule = [&](const Box& box) { fill_rounded(box, 0, 0x808080, 0.24); };
    for (int row = 0; row <= 2; ++row)
      rule(Box::of_size({room.width(), 1}).moved({room.left, room.top + (room.height() - 1) * row / 2}));
    for (int column = 0; column <= 4; ++column)
      rule(Box::of_size({1, room.height()}).moved({room.left + (room.width() - 1) * column / 4, room.top}));
    const Chart& chart = widget_.chart;
    for (std::size_t index = 0; index < chart.series.size(); ++index) {
      if (chart.type == Chart::lines) curve(chart.series[index], room);
      if (chart.type == Chart::bars) columns(index, room);
    }
  }

  /// Nothing for a gap.
  [[nodiscard]] std::optional<double> height_of(const Series& series, std::size_t index, const Box& room) const {
    const Chart& chart = widget_.chart;
    const std::int32_t value = series.values[(index + (chart.is_circular ? 0 : series.oldest)) % chart.point_count];
    if (value == Series::gap) return std::nullopt;
    return std::clamp<double>(room.bottom - chart.range.share(value) * room.height(), -farthest, farthest);
  }

  void curve(const Series& series, const Box& room) const {
    constexpr double dot = 6;
    const std::size_t count = series.values.size();
    const double step = room.width() / static_cast<double>(std::max<std::size_t>(count - 1, 1));
    const auto x_of = [&](std::size_t index) { return room.left + step * static_cast<double>(index); };
    // One stroke for each piece: Cairo takes quadratic time over a path that crosses itself all the time.
    std::optional<double> previous;
    for (std::size_t index = 0; index < count; ++index) {
      const std::optional<double> y = height_of(series, index, room);
      if (y && previous) {
        cairo_move_to(cairo_, x_of(index - 1), *previous);
        cairo_line_to(cairo_, x_of(index), *y);
        stroke({series.colour, 2});
      }
      if (y && step >= 2 * dot) disc(x_of(index), *y, dot, series.colour);
      previous = y;
    }
  }

  void columns(std::size_t number, const Box& room) const {
    const Series& series = widget_.chart.series[number];
    const double step = room.width() / static_cast<double>(series.values.size());
    const double width = 0.76 * step / static_cast<double>(widget_.chart.series.size());
    for (std::size_t index = 0; index < series.values.size(); ++index) {
      const double y = height_of(series, index, room).value_or(room.bottom);
      const double x = room.left + step * (static_cast<double>(index) + 0.12) + width * static_cast<double>(number);
      const int left = static_cast<int>(std::lround(x));
      const int right = left + std::max(1, static_cast<int>(width));
      fill_rounded({left, static_cast<int>(std::lround(y)), right, room.bottom}, width >= 8 ? 2 : 0, series.colour);
    }
  }

  void image() const {
    const Image& image = widget_.image;
    // A scale of 0 has no inverse, which Cairo takes for an error.
    if (!image.picture || image.scale.x == 0 || image.scale.y == 0) return;
    const cairo_matrix_t matrix = image.matrix(widget_.placed.size);
    cairo_transform(cairo_, &matrix);
    cairo_set_source_surface(cairo_, image.picture.get(), 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cairo_), CAIRO_FILTER_BILINEAR);
    cairo_pattern_set_extend(cairo_get_source(cairo_), CAIRO_EXTEND_PAD);
    clip(cairo_, Box::of_size(image.size()));
    cairo_paint_with_alpha(cairo_, look_.alpha);
  }

  void line() const {
    if (widget_.pen.width == 0) return;
    // An odd width is sharp only along the middle of pixels.
    const double nudge = widget_.pen.width % 2 == 1 ? 0.5 : 0;
    for (const Point point : widget_.points) cairo_line_to(cairo_, point.x + nudge, point.y + nudge);
    stroke(widget_.pen);
  }

  cairo_t* cairo_;
  const Widget& widget_;
  Inherited look_;
};

void paint_tree(const Patch& patch, const Widget& widget, Point shift, Inherited look) {
  if (widget.style.opacity == 0 || !widget.placed.bounds.moved(shift).meets(patch.area)) return;
  if (Deadline::clock::now() > patch.deadline) return;
  cairo_t* const cairo = patch.cairo;
  look = {look.alpha * widget.style.opacity / opaque, widget.style.text_colour.value_or(look.text)};
  cairo_matrix_t matrix = widget.placed.to_screen;
  matrix.x0 += shift.x;
  matrix.y0 += shift.y;
  cairo_set_matrix(cairo, &matrix);

  // The layout's boxes bound every stroke, so that what is drawn never depends on which part is redrawn.
  cairo_save(cairo);
  clip(cairo, widget.placed.ink);
  Painter(cairo, widget, look).paint();
  cairo_restore(cairo);

  if (widget.children.empty()) return;
  cairo_save(cairo);
  clip(cairo, widget.box());
  for (const Widget* child : widget.children) paint_tree(patch, *child, shift, look);
  cairo_restore(cairo);
}

}  // namespace

void set_colour(cairo_t* cairo, Colour colour, double alpha) {
  const auto channel = [&](int shift) { return (colour >> shift & 0xFF) / 255.0; };
  cairo_set_source_rgba(cairo, channel(16), channel(8), channel(0), alpha);
}

void paint_screen(const Patch& patch, const Widget& screen) { paint_tree(patch, screen, {}, {}); }

void paint_passing_screen(const Patch& patch, const Widget& screen, Point shift, double alpha) {
  cairo_t* const cairo = patch.cairo;
  cairo_identity_matrix(cairo);
  if (alpha < 1) cairo_push_group(cairo);
  set_colour(cairo, theme::screen);
  add_box(cairo, screen.box().moved(shift));
  cairo_fill(cairo);
  paint_tree(patch, screen, shift, {});
  if (alpha >= 1) return;
  cairo_pop_group_to_source(cairo);
  cairo_paint_with_alpha(cairo, alpha);
}

}  // namespace mote::lvgl
