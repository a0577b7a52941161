// Pixels in RGB565. Places are 64 bits wide, so that no sum of a program's numbers overflows, and all is clipped.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace mote::display {

using Colour = std::uint16_t;
using Length = std::int64_t;

struct Point {
  Length x = 0;
  Length y = 0;
};

struct Box {
  Length x = 0;
  Length y = 0;
  Length width = 0;
  Length height = 0;

  [[nodiscard]] Length right() const { return x + width; }
  [[nodiscard]] Length bottom() const { return y + height; }
  [[nodiscard]] bool is_empty() const { return width <= 0 || height <= 0; }
  [[nodiscard]] bool contains(Point point) const {
    return point.x >= x && point.x < right() && point.y >= y && point.y < bottom();
  }
  [[nodiscard]] Box inset(Length margin) const {
    return {x + margin, y + margin, width - 2 * margin, height - 2 * margin};
  }
  /// The part in common.
  [[nodiscard]] Box operator&(const Box& other) const;
  /// The least box around both.
  [[nodiscard]] Box operator|(const Box& other) const;
  bool operator==(const Box&) const = default;  // NOLINT
};

/// A few boxes that cover what has changed, and little else.
class Damage {
 public:
  void add(Box box);
  [[nodiscard]] std::span<const Box> boxes() const { return boxes_; }

 private:
  std::vector<Box> boxes_;
};

class Surface {
 public:
  Surface() = default;
  /// Black.
  Surface(int width, int height) : width_(width), height_(height), pixels_(static_cast<std::size_t>(width) * height) {}

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] Box bounds() const { return {0, 0, width_, height_}; }
  [[nodiscard]] Colour* row(Length y) { return pixels_.data() + y * width_; }
  [[nodiscard]] const Colour* row(Length y) const { return pixels_.data() + y * width_; }

  void fill(Box box, Colour colour);
  /// The source may be this surface.
  void copy(const Surface& source, Box from, Point to);
  /// Of a box within the bounds, as 0xAARRGGBB. The stride is in bytes.
  void expand(Box box, void* target, int stride) const;

  /// All that draws notes it here.
  Damage damage;

 private:
  int width_ = 0;
  int height_ = 0;
  std::vector<Colour> pixels_;
};

/// 0xAARRGGBB, not premultiplied.
struct Bitmap {
  int width = 0;
  int height = 0;
  std::vector<std::uint32_t> pixels{};

  [[nodiscard]] const std::uint8_t* bytes() const { return reinterpret_cast<const std::uint8_t*>(pixels.data()); }
  [[nodiscard]] std::uint8_t* bytes() { return reinterpret_cast<std::uint8_t*>(pixels.data()); }
};

Bitmap expanded(const Surface& surface);
/// What is translucent shows what was there.
void draw_bitmap(Surface& surface, const Bitmap& bitmap, Point place);
/// With the number of quarter turns clockwise, where a box or a point of an upright picture lies on its panel.
Box turned(Box box, int quarters, Length panel_width, Length panel_height);
/// Copies a box of an upright picture to its place on the panel's.
void turn(const Surface& upright, Box box, int quarters, Surface& panel);

}  // namespace mote::display
