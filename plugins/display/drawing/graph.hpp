// DisplayText's line chart, which gains a column for each stretch of time or group of values, and scrolls when full.
#pragma once

#include <chrono>
#include <deque>
#include <optional>

#include "drawing/surface.hpp"

namespace mote::display {

class Graph {
 public:
  using Time = std::chrono::microseconds;

  struct Layout {
    Box box;
    Length x_ticks = 0;
    Length y_ticks = 0;
    /// The minutes that the whole width stands for; or, if it is negative, the number of values in a column.
    Length span = 1;
    float least = 0;
    float most = 0;
    Colour line = 0;
    Colour frame = 0;
    Colour background = 0;
  };

  /// Throws a Failure.
  Graph(const Layout& layout, Time now);

  void add(float value);
  /// Nothing if time does not move it.
  [[nodiscard]] std::optional<Time> next_column() const;
  /// Ends the columns whose time is over. One without values repeats the one before.
  void advance(Time now);
  void draw(Surface& surface);

  bool is_shown = true;
  bool has_changed = false;  // since it was drawn

 private:
  void end_column();
  void draw_ticks(Surface& surface) const;
  [[nodiscard]] Length row_of(float value) const;

  Layout layout_;
  Time period_{};  // of a column
  Time due_{};
  double sum_ = 0;
  Length count_ = 0;
  std::deque<float> columns_;
};

}  // namespace mote::display
