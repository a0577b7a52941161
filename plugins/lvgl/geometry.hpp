// Places and areas, in pixels.
#pragma once

#include <cairo.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numbers>
#include <vector>

namespace mote::lvgl {

/// No place or length is larger, so that sums of them fit both an int and Cairo's fixed-point numbers.
constexpr int farthest = 16'383;
constexpr double degree = std::numbers::pi / 180;

constexpr int as_place(std::int32_t number) { return std::clamp(number, -farthest, farthest); }
constexpr int as_length(std::int32_t number) { return std::clamp(number, 0, farthest); }

struct Point {
  int x = 0;
  int y = 0;

  bool operator==(const Point&) const = default;
};

/// The right and bottom edges lie outside.
struct Box {
  int left = 0;
  int top = 0;
  int right = 0;
  int bottom = 0;

  static Box of_size(Point size) { return {0, 0, size.x, size.y}; }

  bool operator==(const Box&) const = default;
  [[nodiscard]] int width() const { return right - left; }
  [[nodiscard]] int height() const { return bottom - top; }
  [[nodiscard]] bool is_empty() const { return right <= left || bottom <= top; }
  [[nodiscard]] bool holds(double x, double y) const { return x >= left && x < right && y >= top && y < bottom; }
  [[nodiscard]] bool meets(const Box& other) const { return !within(other).is_empty(); }
  [[nodiscard]] Box grown(int margin) const { return {left - margin, top - margin, right + margin, bottom + margin}; }
  [[nodiscard]] Box moved(Point by) const { return {left + by.x, top + by.y, right + by.x, bottom + by.y}; }

  [[nodiscard]] Box within(const Box& other) const {
    const Box common{std::max(left, other.left), std::max(top, other.top), std::min(right, other.right),
                     std::min(bottom, other.bottom)};
    return common.is_empty() ? Box{} : common;
  }

  [[nodiscard]] Box joined(const Box& other) const {
    return {std::min(left, other.left), std::min(top, other.top), std::max(right, other.right),
            std::max(bottom, other.bottom)};
  }

  /// The upright box around this one's image.
  [[nodiscard]] Box transformed(const cairo_matrix_t& matrix) const {
    const auto corner = [&](double x, double y) {
      cairo_matrix_transform_point(&matrix, &x, &y);
      return Box{static_cast<int>(std::floor(x)), static_cast<int>(std::floor(y)), static_cast<int>(std::ceil(x)),
                 static_cast<int>(std::ceil(y))};
    };
    return corner(left, top).joined(corner(right, top)).joined(corner(left, bottom)).joined(corner(right, bottom));
  }
};

/// What must be drawn again: a few boxes, of which no two overlap.
class Damage {
 public:
  void add(Box box) {
    if (box.is_empty()) return;
    const auto must_join = [&](const Box& other) { return boxes_.size() == most || other.meets(box); };
    for (auto other = std::ranges::find_if(boxes_, must_join); other != boxes_.end();
         other = std::ranges::find_if(boxes_, must_join)) {
      box = box.joined(*other);
      boxes_.erase(other);
    }
    boxes_.push_back(box);
  }

  std::vector<Box> take() { return std::move(boxes_); }

 private:
  static constexpr std::size_t most = 16;

  std::vector<Box> boxes_;
};

/// Owns a handle of a C library.
template <class Handle, auto Release>
struct Releaser {
  void operator()(Handle* handle) const { Release(handle); }
};
template <class Handle, auto Release>
using Owned = std::unique_ptr<Handle, Releaser<Handle, Release>>;

using Surface = Owned<cairo_surface_t, cairo_surface_destroy>;

}  // namespace mote::lvgl
