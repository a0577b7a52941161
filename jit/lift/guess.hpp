// The range of a variable at the top of a loop is guessed before the loop's body has been seen, and checked on each
// back edge. A pass over the routine whose guesses all hold has proved them, by induction.
#pragma once

#include <optional>

#include "jit/graph/range.hpp"

namespace mote::jit {

class Guess {
 public:
  /// For a pass in which the variable has this range before the loop.
  Range make(Range initial) {
    const Range learned = seen_.value_or(Range{});
    seen_.reset();
    has_failed_ = false;
    // Without a test that bounds it on one side, a variable may wrap around. With one, it likely moves only that way.
    if (learned == Range{}) return made_ = {};
    made_.low = low_has_failed_            ? INT32_MIN
                : learned.low == INT32_MIN ? initial.low
                                           : std::min(initial.low, learned.low);
    made_.high = high_has_failed_            ? INT32_MAX
                 : learned.high == INT32_MAX ? initial.high
                                             : std::max(initial.high, learned.high);
    return made_;
  }

  /// The variable has this range on a back edge.
  void check(Range range) {
    seen_ = seen_.value_or(range).hull(range);
    low_has_failed_ = low_has_failed_ || range.low < made_.low;
    high_has_failed_ = high_has_failed_ || range.high > made_.high;
    has_failed_ = has_failed_ || made_.hull(range) != made_;
  }

  [[nodiscard]] bool has_failed() const { return has_failed_; }

  /// Another pass would guess much better.
  [[nodiscard]] bool can_improve() const {
    constexpr std::int32_t far = 1 << 30;
    if (!seen_ || *seen_ == Range{}) return false;
    return (!high_has_failed_ && made_.high > far && (seen_->high < far || made_ == Range{})) ||
           (!low_has_failed_ && made_.low < -far && (seen_->low > -far || made_ == Range{}));
  }

 private:
  Range made_;
  std::optional<Range> seen_;
  bool has_failed_ = false;
  bool low_has_failed_ = false;
  bool high_has_failed_ = false;
};

}  // namespace mote::jit
