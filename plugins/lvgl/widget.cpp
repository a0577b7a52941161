#include "widget.hpp"

namespace mote::lvgl {
namespace {

/// The theme's spacing, which grows with the screen.
struct Spacing {
  int wide;
  int narrow;
  int card_radius;
  int button_radius;
};

Spacing spacing_for(Point screen) {
  const int longer_side = std::max(screen.x, screen.y);
  if (longer_side <= 320) return {13, 8, 7, 7};
  return longer_side < 720 ? Spacing{16, 10, 7, 10} : Spacing{20, 11, 10, 13};
}

Style card(Extent width, Extent height, int padding, int radius) {
  return {.width = width,
          .height = height,
          .padding = {padding, padding, padding, padding},
          .radius = radius,
          .background_opacity = opaque,
          .border_width = 2,
          .text_colour = theme::text};
}

Style pill(int width, int height, Colour colour, int opacity) {
  return {.width = {Extent::pixels, width},
          .height = {Extent::pixels, height},
          .radius = farthest,
          .background = colour,
          .background_opacity = opacity};
}

Style default_style(Kind kind, Spacing spacing) {
  constexpr Extent inch{Extent::pixels, 130};
  constexpr Extent whole{Extent::percent, 100};
  switch (kind) {
    case Kind::screen: return {.width = whole, .height = whole, .background = theme::screen};
    case Kind::object: return card(inch, inch, spacing.wide, spacing.card_radius);
    case Kind::chart: return card(whole, {Extent::pixels, 260}, spacing.narrow, spacing.card_radius);
    case Kind::slider:
    case Kind::bar: return pill(260, 13, theme::primary, opaque / 5);
    case Kind::toggle: return pill(52, 30, theme::grey, opaque);
    case Kind::arc: return {.width = inch, .height = inch};
    case Kind::button:
      return {.padding = {spacing.wide, spacing.narrow, spacing.wide, spacing.narrow},
              .radius = spacing.button_radius,
              .background = theme::primary,
              .background_opacity = opaque,
              .has_shadow = true,
              .text_colour = theme::card};
    default: return {};
  }
}

enum Property {
  width = 1,
  height = 2,
  x = 16,
  y = 17,
  align = 18,
  pad_top = 24,
  pad_bottom = 25,
  pad_left = 26,
  pad_right = 27,
  border_width = 56,
  border_color = 57,
  border_opa = 58,
  bg_opa = 72,
  bg_color = 73,
  shadow_width = 74,
  line_width = 75,
  arc_width = 76,
  line_color = 90,
  arc_color = 91,
  text_color = 92,
  text_align = 101,
  opa = 112,
  radius = 120,
  transform_rotation = 156,
};

}  // namespace

const char* name_of(Kind kind) {
  constexpr std::array names{"a screen", "a container", "a label", "a button", "a slider", "a bar", "an arc",
                             "a switch", "a checkbox",  "a chart", "an image", "a canvas", "a line"};
  return names.at(static_cast<std::size_t>(kind));
}

Extent Extent::decode(std::int32_t number) {
  constexpr std::int32_t special = 1 << 29;
  if (number == 2 * special - 1) return {content, 0};
  if (number >= special && number <= special + 1000) return {percent, number - special};
  return {pixels, as_length(number)};
}

Point Image::size() const {
  if (!picture) return {};
  return {cairo_image_surface_get_width(picture.get()), cairo_image_surface_get_height(picture.get())};
}

cairo_matrix_t Image::matrix(Point room) const {
  const Point whole = size();
  const Point corner{(room.x - whole.x) / 2, (room.y - whole.y) / 2};
  const Point centre = pivot.value_or(Point{whole.x / 2, whole.y / 2});
  cairo_matrix_t result;
  cairo_matrix_init_translate(&result, corner.x + centre.x, corner.y + centre.y);
  cairo_matrix_rotate(&result, angle * degree / 10);
  cairo_matrix_scale(&result, scale.x / double{unscaled}, scale.y / double{unscaled});
  cairo_matrix_translate(&result, -centre.x, -centre.y);
  return result;
}

Widget::Widget(Kind its_kind, Point screen) : kind(its_kind), style(default_style(kind, spacing_for(screen))) {
  if (kind == Kind::label) text = "Text";
  if (kind == Kind::checkbox) text = "Check box";
  if (kind == Kind::checkbox || kind == Kind::toggle) level.range = {0, 1};
}

Box Widget::content() const {
  const Box inside = box().grown(-style.border_width);
  const Point corner{inside.left + style.padding.left, inside.top + style.padding.top};
  return {corner.x, corner.y, std::max(corner.x, inside.right - style.padding.right),
          std::max(corner.y, inside.bottom - style.padding.bottom)};
}

bool Widget::set_property(std::int32_t property, std::int32_t value) {
  switch (property) {
    case width: style.width = Extent::decode(value); break;
    case height: style.height = Extent::decode(value); break;
    case x: style.offset.x = as_place(value); break;
    case y: style.offset.y = as_place(value); break;
    case align: style.align = value; break;
    case pad_top: style.padding.top = as_length(value); break;
    case pad_bottom: style.padding.bottom = as_length(value); break;
    case pad_left: style.padding.left = as_length(value); break;
    case pad_right: style.padding.right = as_length(value); break;
    case border_width: style.border_width = as_thickness(value); break;
    case border_color: style.border = as_colour(value); break;
    case border_opa: style.border_opacity = as_opacity(value); break;
    case bg_opa: style.background_opacity = as_opacity(value); break;
    case bg_color: style.background = as_colour(value); break;
    case shadow_width: style.has_shadow = value > 0; break;
    case line_width: pen.width = as_thickness(value); break;
    case arc_width: dial.pens[Dial::track].width = as_thickness(value); break;
    case line_color: pen.colour = as_colour(value); break;
    case arc_color: dial.pens[Dial::track].colour = as_colour(value); break;
    case text_color: style.text_colour = as_colour(value); break;
    case text_align: style.text_align = value; break;
    case opa: style.opacity = as_opacity(value); break;
    case radius: style.radius = as_length(value); break;
    case transform_rotation: style.rotation = value % 3600; break;
    default: return false;
  }
  return true;
}

}  // namespace mote::lvgl
