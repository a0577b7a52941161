#include "layout.hpp"

namespace mote::lvgl {
namespace {

constexpr int shadow_reach = 5;

/// How many halves of the free room lie left of and above a widget, by LVGL's number of its alignment.
Point halves_before(int align) {
  constexpr std::array<Point, 10> halves{
      {{0, 0}, {0, 0}, {1, 0}, {2, 0}, {0, 2}, {1, 2}, {2, 2}, {0, 1}, {2, 1}, {1, 1}}};
  return align >= 0 && align <= 9 ? halves.at(align) : Point{};
}

/// The room that a child asks of a parent that takes the size of its content.
int room_needed(int halves, int offset, int size) {
  if (halves == 1) return size + 2 * std::abs(offset);
  return halves == 0 ? size + offset : size - offset;
}

int resolve(Extent extent, int room, int content) {
  if (extent.unit == Extent::content) return as_length(content);
  return as_length(extent.unit == Extent::percent ? room * extent.amount / 100 : extent.amount);
}

Point own_content(Widget& widget, Font& font, TypeSize type, int width) {
  if (widget.kind == Kind::label || widget.kind == Kind::checkbox) {
    const bool wraps = widget.kind == Kind::label && widget.style.width.unit != Extent::content;
    const int wrap_width = wraps ? width : farthest;
    Paragraph& text = widget.paragraph;
    if (text.wrap_width != wrap_width || text.type != type) {
      text = font.typeset(widget.text, type, wrap_width);
      widget.has_changed = true;
    }
    if (widget.kind == Kind::label) return text.size;
    return {marker_size(type) + marker_gap + text.size.x, std::max(marker_size(type), text.size.y)};
  }
  Point size = widget.image.size();
  for (const Point point : widget.points) size = {std::max(size.x, point.x), std::max(size.y, point.y)};
  return size;
}

void measure(Widget& widget, Point room, Font& font, TypeSize inherited) {
  const Style& style = widget.style;
  const TypeSize type = style.type.value_or(inherited);
  const Point frame{style.padding.left + style.padding.right + 2 * style.border_width,
                    style.padding.top + style.padding.bottom + 2 * style.border_width};
  const Point inside{as_length(resolve(style.width, room.x, 0) - frame.x),
                     as_length(resolve(style.height, room.y, 0) - frame.y)};
  Point content = own_content(widget, font, type, inside.x);
  for (Widget* child : widget.children) {
    measure(*child, inside, font, type);
    const Point halves = halves_before(child->style.align);
    content = {std::max(content.x, room_needed(halves.x, child->style.offset.x, child->placed.size.x)),
               std::max(content.y, room_needed(halves.y, child->style.offset.y, child->placed.size.y))};
  }
  const Point size{resolve(style.width, room.x, content.x + frame.x),
                   resolve(style.height, room.y, content.y + frame.y)};
  widget.has_changed |= size != widget.placed.size;
  widget.placed.size = size;
}

Box ink_of(const Widget& widget) {
  const Box box = widget.box().grown(widget.style.has_shadow ? shadow_reach : 0);
  switch (widget.kind) {
    // Accents and descenders may be taller than those of LVGL's font, whose line spacing is kept.
    case Kind::label:
    case Kind::checkbox: return box.grown(widget.paragraph.type.pixels / 7);
    case Kind::slider: return box.grown(std::min(box.width(), box.height()) / 2 + knob_overhang + 1);
    case Kind::arc: return box.grown(widget.dial.pens[Dial::knob].width / 2 + 1);
    case Kind::line: return box.grown(widget.pen.width / 2 + 2);
    default: break;
  }
  if (!widget.image.is_transformed()) return box;
  return box.joined(Box::of_size(widget.image.size()).transformed(widget.image.matrix(widget.placed.size)));
}

cairo_matrix_t matrix_of(const Widget& widget, cairo_matrix_t matrix, const Box& room) {
  const Point size = widget.placed.size;
  const Point halves = halves_before(widget.style.align);
  const Point corner{room.left + room.width() * halves.x / 2 - size.x * halves.x / 2 + widget.style.offset.x,
                     room.top + room.height() * halves.y / 2 - size.y * halves.y / 2 + widget.style.offset.y};
  cairo_matrix_translate(&matrix, corner.x, corner.y);
  if (widget.style.rotation != 0) {
    cairo_matrix_translate(&matrix, size.x / 2.0, size.y / 2.0);
    cairo_matrix_rotate(&matrix, widget.style.rotation * degree / 10);
    cairo_matrix_translate(&matrix, -size.x / 2.0, -size.y / 2.0);
  }
  return matrix;
}

// A child shows only inside its parent, so the parent's damage covers all that the child inherits.
void place(Widget& widget, const cairo_matrix_t& outer, const Box& room, const Box& visible, Damage& damage) {
  const Placement old = widget.placed;
  Placement& now = widget.placed;
  now.to_screen = matrix_of(widget, outer, room);
  now.ink = ink_of(widget);
  now.bounds = now.ink.transformed(now.to_screen).within(visible);
  if (widget.has_changed || now.to_screen.x0 != old.to_screen.x0 || now.to_screen.y0 != old.to_screen.y0) {
    damage.add(old.bounds);
    damage.add(now.bounds);
  }
  widget.has_changed = false;
  const Box inside = widget.box().transformed(now.to_screen).within(visible);
  for (Widget* child : widget.children) place(*child, now.to_screen, widget.content(), inside, damage);
}

}  // namespace

void lay_out(Widget& screen, Point size, Font& font, Damage& damage) {
  measure(screen, size, font, {});
  place(screen, {1, 0, 0, 1, 0, 0}, Box::of_size(size), Box::of_size(size), damage);
}

}  // namespace mote::lvgl
