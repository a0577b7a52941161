#include "drawing/surface.hpp"

#include <libyuv/convert_argb.h>

#include <cstring>

namespace mote::display {

Box Box::operator&(const Box& other) const {
  const Length left = std::max(x, other.x);
  const Length top = std::max(y, other.y);
  const Box common{left, top, std::min(right(), other.right()) - left, std::min(bottom(), other.bottom()) - top};
  return common.is_empty() ? Box{} : common;
}

Box Box::operator|(const Box& other) const {
  if (is_empty() || other.is_empty()) return is_empty() ? other : *this;
  const Length left = std::min(x, other.x);
  const Length top = std::min(y, other.y);
  return {left, top, std::max(right(), other.right()) - left, std::max(bottom(), other.bottom()) - top};
}

void Damage::add(Box box) {
  constexpr std::size_t most_boxes = 8;
  // Each box has a cost of its own on a panel's bus, of about this many pixels.
  constexpr Length harmless_waste = 256;
  if (box.is_empty()) return;
  const auto waste = [&](const Box& other) {
    const Box both = box | other;
    return both.width * both.height - box.width * box.height - other.width * other.height;
  };
  for (;;) {
    const auto best = std::ranges::min_element(boxes_, {}, waste);
    if (best == boxes_.end() || (waste(*best) > harmless_waste && boxes_.size() < most_boxes)) break;
    if ((box | *best) == *best) return;
    box = box | *best;
    boxes_.erase(best);
  }
  boxes_.push_back(box);
}

void Surface::fill(Box box, Colour colour) {
  box = box & bounds();
  if (box.is_empty()) return;
  damage.add(box);
  // The C library copies faster than any loop fills, so all but a few pixels are copies of earlier ones.
  constexpr Length seed = 16;
  Colour* first = row(box.y) + box.x;
  std::fill_n(first, std::min(box.width, seed), colour);
  for (Length done = seed; done < box.width; done *= 2)
    std::copy_n(first, std::min(done, box.width - done), first + done);
  for (Length y = 1; y < box.height; ++y) std::copy_n(first, box.width, first + y * width_);
}

void Surface::copy(const Surface& source, Box from, Point to) {
  const Point shift{to.x - from.x, to.y - from.y};
  from = from & source.bounds();
  const Box box = Box{from.x + shift.x, from.y + shift.y, from.width, from.height} & bounds();
  damage.add(box);
  for (Length count = 0; count < box.height; ++count) {
    const Length y = shift.y > 0 ? box.bottom() - 1 - count : box.y + count;
    std::memmove(row(y) + box.x, source.row(y - shift.y) + (box.x - shift.x), box.width * sizeof(Colour));
  }
}

void Surface::expand(Box box, void* target, int stride) const {
  libyuv::RGB565ToARGB(reinterpret_cast<const std::uint8_t*>(row(box.y) + box.x), 2 * width_,
                       static_cast<std::uint8_t*>(target), stride, static_cast<int>(box.width),
                       static_cast<int>(box.height));
}

Bitmap expanded(const Surface& surface) {
  Bitmap bitmap{surface.width(), surface.height()};
  bitmap.pixels.resize(static_cast<std::size_t>(bitmap.width) * bitmap.height);
  surface.expand(surface.bounds(), bitmap.bytes(), 4 * bitmap.width);
  return bitmap;
}

void draw_bitmap(Surface& surface, const Bitmap& bitmap, Point place) {
  const Box box = Box{place.x, place.y, bitmap.width, bitmap.height} & surface.bounds();
  surface.damage.add(box);
  for (Length y = box.y; y < box.bottom(); ++y) {
    const std::uint32_t* source = bitmap.pixels.data() + (y - place.y) * bitmap.width + (box.x - place.x);
    for (Colour& pixel : std::span(surface.row(y) + box.x, box.width)) {
      const std::uint32_t top = *source++;
      const std::uint32_t alpha = top >> 24;
      const auto mixed = [&](std::uint32_t over, int shift, std::uint32_t mask) {
        return ((over & mask) * alpha + (pixel >> shift & mask) * (255 - alpha) + 127) / 255 << shift;
      };
      pixel = static_cast<Colour>(mixed(top >> 19, 11, 31) | mixed(top >> 10, 5, 63) | mixed(top >> 3, 0, 31));
    }
  }
}

Box turned(Box box, int quarters, Length panel_width, Length panel_height) {
  switch (quarters) {
    case 1: return {panel_width - box.bottom(), box.x, box.height, box.width};
    case 2: return {panel_width - box.right(), panel_height - box.bottom(), box.width, box.height};
    case 3: return {box.y, panel_height - box.right(), box.height, box.width};
    default: return box;
  }
}

void turn(const Surface& upright, Box box, int quarters, Surface& panel) {
  if (quarters == 0) return panel.copy(upright, box, {box.x, box.y});
  panel.damage.add(turned(box, quarters, panel.width(), panel.height()));
  for (Length y = box.y; y < box.bottom(); ++y) {
    for (Length x = box.x; x < box.right(); ++x) {
      const Box place = turned({x, y, 1, 1}, quarters, panel.width(), panel.height());
      panel.row(place.y)[place.x] = upright.row(y)[x];
    }
  }
}

}  // namespace mote::display
