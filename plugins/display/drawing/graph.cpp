#include "drawing/graph.hpp"

#include <cmath>

#include "drawing/shapes.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::display {
namespace {

constexpr Length least_side = 3;
constexpr Length longest_side = 8192;
constexpr Length longest_span = Length{366} * 24 * 60;
constexpr Length tick_length = 4;

}  // namespace

Graph::Graph(const Layout& layout, Time now) : layout_(layout) {
  const auto [shorter, longer] = std::minmax(layout.box.width, layout.box.height);
  if (shorter < least_side || longer > longest_side)
    fail("a graph's sides have ", least_side, " to ", longest_side, " pixels");
  if (layout.least >= layout.most) fail("a graph's minimum must be below its maximum");
  if (layout.span > longest_span) fail("a graph shows at most a year");
  if (layout.span >= 0) period_ = Time(std::chrono::minutes(std::max<Length>(layout.span, 1))) / layout.box.width;
  due_ = now + period_;
}

void Graph::add(float value) {
  sum_ += value;
  if (++count_ == -layout_.span) end_column();
}

std::optional<Graph::Time> Graph::next_column() const { return layout_.span >= 0 ? std::optional(due_) : std::nullopt; }

void Graph::advance(Time now) {
  if (layout_.span < 0 || now < due_) return;
  const Length missed = (now - due_) / period_ + 1;
  for (Length column = 0; column < std::min(missed, layout_.box.width); ++column) end_column();
  due_ += missed * period_;
}

void Graph::end_column() {
  if (count_ == 0 && columns_.empty()) return;
  columns_.push_back(count_ > 0 ? static_cast<float>(sum_ / static_cast<double>(count_)) : columns_.back());
  if (std::ssize(columns_) > layout_.box.inset(1).width) columns_.pop_front();
  sum_ = 0;
  count_ = 0;
  has_changed = true;
}

Length Graph::row_of(float value) const {
  const Box inner = layout_.box.inset(1);
  const double share = (double{value} - layout_.least) / (double{layout_.most} - layout_.least);
  return inner.bottom() - 1 - std::lround(std::clamp(share, 0.0, 1.0) * static_cast<double>(inner.height - 1));
}

void Graph::draw_ticks(Surface& surface) const {
  const Box& box = layout_.box;
  const auto mark = [&](Box place) { surface.fill(place & box, layout_.frame); };
  for (Length tick = 1; tick < layout_.x_ticks; ++tick)
    mark({box.x + box.width * tick / layout_.x_ticks, box.bottom() - tick_length, 1, tick_length});
  for (Length tick = 1; tick < layout_.y_ticks; ++tick) {
    for (const Length x : {box.x, box.right() - tick_length})
      mark({x, box.y + box.height * tick / layout_.y_ticks, tick_length, 1});
  }
  if (layout_.y_ticks == 0 || layout_.least >= 0 || layout_.most <= 0) return;
  // Zero is a dashed line.
  for (Length x = box.x; x < box.right(); x += 6) mark({x, row_of(0), 2, 1});
}

void Graph::draw(Surface& surface) {
  has_changed = false;
  surface.fill(layout_.box, layout_.background);
  draw_box(surface, layout_.box, 0, Style::outline, layout_.frame);
  draw_ticks(surface);
  std::optional<Point> previous;
  for (const float value : columns_) {
    const Point point{previous ? previous->x + 1 : layout_.box.x + 1, row_of(value)};
    draw_line(surface, previous.value_or(point), point, layout_.line);
    previous = point;
  }
}

}  // namespace mote::display
