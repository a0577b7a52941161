// One node of a program's tree of objects.
#pragma once

#include <array>
#include <bitset>
#include <chrono>
#include <limits>
#include <optional>

#include "font.hpp"

namespace mote::lvgl {

using Time = std::chrono::microseconds;
using Handle = std::int32_t;
using Colour = std::uint32_t;  // 0xRRGGBB

constexpr int opaque = 255;
constexpr int thickest = 255;
constexpr int unscaled = 256;

constexpr Colour as_colour(std::int32_t number) { return static_cast<Colour>(number) & 0xFFFFFF; }
constexpr int as_opacity(std::int32_t number) { return std::clamp(number, 0, opaque); }
constexpr int as_thickness(std::int32_t number) { return std::clamp(number, 0, thickest); }

/// The colours of LVGL's light theme.
namespace theme {
constexpr Colour primary = 0x2196F3;
constexpr Colour screen = 0xF5F5F5;
constexpr Colour card = 0xFFFFFF;
constexpr Colour grey = 0xE4E4E4;  // LVGL's E0E0E0 turns pink in 16 bits
constexpr Colour text = 0x212121;
}  // namespace theme

enum class Kind { screen, object, label, button, slider, bar, arc, toggle, checkbox, chart, image, canvas, line };

const char* name_of(Kind kind);

/// A width or a height, as a program asks for it.
struct Extent {
  enum Unit { pixels, percent, content };

  Unit unit = content;
  int amount = 0;

  /// Understands LVGL's numbers for a percentage and for the content's size.
  static Extent decode(std::int32_t number);
  bool operator==(const Extent&) const = default;
};

struct Style {
  Extent width;
  Extent height;
  Point offset;
  int align = 0;
  int rotation = 0;  // tenths of a degree
  Box padding;
  int radius = 0;
  int opacity = opaque;
  Colour background = theme::card;
  int background_opacity = 0;
  Colour border = theme::grey;
  int border_width = 0;
  int border_opacity = opaque;
  bool has_shadow = false;
  std::optional<Colour> text_colour;  // else the parent's
  std::optional<TypeSize> type;       // likewise
  int text_align = 0;

  bool operator==(const Style&) const = default;
};

struct Pen {
  Colour colour = theme::primary;
  int width = 0;

  bool operator==(const Pen&) const = default;
};

struct Range {
  std::int32_t first = 0;
  std::int32_t last = 100;

  bool operator==(const Range&) const = default;
  [[nodiscard]] std::int32_t clamp(std::int32_t value) const {
    return std::clamp(value, std::min(first, last), std::max(first, last));
  }
  [[nodiscard]] double span() const { return static_cast<double>(last) - first; }
  [[nodiscard]] double share(double value) const { return first == last ? 0 : (value - first) / span(); }
  [[nodiscard]] std::int32_t at(double share) const {
    return static_cast<std::int32_t>(std::round(first + std::clamp(share, 0.0, 1.0) * span()));
  }
};

/// The clock of an animation.
struct Motion {
  Time start{};
  Time length{};

  /// From 0 to 1, slowing down towards the end.
  [[nodiscard]] double progress(Time now) const {
    if (now - start >= length) return 1;
    const double rest = 1 - static_cast<double>((now - start).count()) / static_cast<double>(length.count());
    return 1 - rest * rest;
  }
};

/// The state of a slider, bar, arc, switch or checkbox.
struct Level {
  Range range;
  std::int32_t value = 0;
  double shown = 0;  // a share of the range, which follows the value
  double shown_at_start = 0;
  Motion motion;
};

struct Dial {
  enum Part { track, indicator, knob };

  int start = 135;  // degrees, clockwise from three o'clock
  int sweep = 270;
  std::array<Pen, 3> pens{{{theme::grey, 12}, {theme::primary, 12}, {theme::primary, 22}}};

  bool operator==(const Dial&) const = default;
};

struct Series {
  static constexpr std::int32_t gap = std::numeric_limits<std::int32_t>::max();

  Handle handle = 0;
  Colour colour = 0;
  std::vector<std::int32_t> values;
  std::size_t oldest = 0;
};

struct Chart {
  enum Type { none, lines, bars };

  Type type = lines;
  bool is_circular = false;
  Range range;
  std::size_t point_count = 10;
  std::vector<Series> series;
};

struct Image {
  std::shared_ptr<cairo_surface_t> picture;
  std::optional<std::int32_t> slot;  // the program's image that a canvas shows
  int angle = 0;                     // tenths of a degree
  Point scale{unscaled, unscaled};
  std::optional<Point> pivot;

  [[nodiscard]] Point size() const;
  [[nodiscard]] bool is_transformed() const { return angle != 0 || scale != Point{unscaled, unscaled}; }
  /// From the picture to a widget of that size, in whose middle it lies.
  [[nodiscard]] cairo_matrix_t matrix(Point room) const;
};

/// What the layout has worked out.
struct Placement {
  Point size;
  cairo_matrix_t to_screen{1, 0, 0, 1, 0, 0};
  Box ink;     // all that the widget itself may draw on, in its own coordinates
  Box bounds;  // on the screen, as far as the ancestors let it show
};

struct Widget {
  /// With the look and size that LVGL's default theme gives it on a screen of that size.
  Widget(Kind its_kind, Point screen);

  [[nodiscard]] Box box() const { return Box::of_size(placed.size); }
  /// Inside the border and the padding.
  [[nodiscard]] Box content() const;
  [[nodiscard]] bool is_upright() const { return placed.size.y > placed.size.x; }
  /// Of the outer edge of an arc, whose circle lies in the top left corner.
  [[nodiscard]] double ring_radius() const { return std::min(placed.size.x, placed.size.y) / 2.0; }
  /// Takes LVGL's number of a style property. False if there is no such property here.
  bool set_property(std::int32_t property, std::int32_t value);

  Kind kind;
  Handle handle = 0;
  Widget* parent = nullptr;
  std::vector<Widget*> children;
  std::bitset<64> wanted_events;
  bool is_pressed = false;
  bool has_changed = true;

  Style style;
  std::string text;
  Paragraph paragraph;
  Level level;
  Dial dial;
  Chart chart;
  Image image;
  std::vector<Point> points;
  Pen pen{theme::text, 1};
  Placement placed;
};

/// The space that a checkbox's square takes beside its text.
constexpr int marker_size(TypeSize type) { return type.line_height + 4; }
constexpr int marker_gap = 8;
/// How far a slider's knob stands out from its track.
constexpr int knob_overhang = 5;

}  // namespace mote::lvgl
