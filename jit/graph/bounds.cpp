#include "jit/graph/bounds.hpp"

#include <bit>
#include <cstdlib>
#include <functional>

namespace mote::jit {
namespace {

/// For an operation that is monotonic in each operand.
template <class Compute>
Range from_corners(Range left, Range right, Compute compute) {
  const auto at = [&](std::int64_t a, std::int64_t b) -> std::int64_t { return compute(a, b); };
  const auto [low, high] = std::minmax(
      {at(left.low, right.low), at(left.low, right.high), at(left.high, right.low), at(left.high, right.high)});
  return Range::between(low, high);
}

std::int64_t magnitude(Range range) {
  return std::max(std::abs(std::int64_t{range.low}), std::abs(std::int64_t{range.high}));
}

Range range_of_remainder(Range left, Range right) {
  const std::int64_t most = std::max<std::int64_t>(magnitude(right) - 1, 0);
  return Range::between(std::clamp<std::int64_t>(left.low, -most, 0), std::clamp<std::int64_t>(left.high, 0, most));
}

Range range_of_bits(Op op, Range left, Range right) {
  if (op == Op::bit_and) {
    if (!left.is_natural() && !right.is_natural()) return {};
    return {0, std::min(left.is_natural() ? left.high : INT32_MAX, right.is_natural() ? right.high : INT32_MAX)};
  }
  if (!left.is_natural() || !right.is_natural()) return {};
  const auto bits = std::bit_width(static_cast<std::uint32_t>(left.high | right.high));
  return Range::between(0, (std::int64_t{1} << bits) - 1);
}

/// Only the low five bits of a count matter.
Range shift_counts(Range range) { return range.is_natural() && range.high < 32 ? range : Range{0, 31}; }

Range without(Range range, Range other) {
  if (!other.is_exact() || range.is_exact()) return range;
  return {range.low + (range.low == other.low ? 1 : 0), range.high - (range.high == other.low ? 1 : 0)};
}

/// Where left + gap <= right.
std::pair<Range, Range> ordered(Range left, Range right, std::int64_t gap) {
  return {left.meet(Range::between(INT32_MIN, std::max<std::int64_t>(right.high - gap, INT32_MIN))),
          right.meet(Range::between(std::min<std::int64_t>(left.low + gap, INT32_MAX), INT32_MAX))};
}

std::optional<bool> decide_relation(Test::Relation relation, Range left, Range right) {
  const auto either = [](bool always, bool never) { return always || never ? std::optional(always) : std::nullopt; };
  switch (relation) {
    case Test::equal: return either(left.is_exact() && left == right, left.high < right.low || right.high < left.low);
    case Test::less: return either(left.high < right.low, left.low >= right.high);
    case Test::less_equal: return either(left.high <= right.low, left.low > right.high);
    case Test::below:
      if (!right.is_natural()) return std::nullopt;
      return either(left.is_natural() && left.high < right.low, left.high < 0 || left.low >= right.high);
    default: return left.is_exact() && right.is_exact() ? std::optional((left.low & right.low) != 0) : std::nullopt;
  }
}

}  // namespace

Range range_of(Op op, Range left, Range right) {
  switch (op) {
    case Op::add: return from_corners(left, right, std::plus());
    case Op::subtract: return from_corners(left, right, std::minus());
    case Op::multiply: return from_corners(left, right, std::multiplies());
    case Op::divide: return right.contains(0) ? Range{} : from_corners(left, right, std::divides());
    case Op::remainder: return range_of_remainder(left, right);
    case Op::bit_and:
    case Op::bit_or:
    case Op::bit_xor: return range_of_bits(op, left, right);
    case Op::shift_left:
      return from_corners(left, shift_counts(right), [](std::int64_t a, std::int64_t b) { return a << b; });
    case Op::shift_right:
      return from_corners(left, shift_counts(right), [](std::int64_t a, std::int64_t b) { return a >> b; });
    case Op::minimum: return {std::min(left.low, right.low), std::min(left.high, right.high)};
    case Op::maximum: return {std::max(left.low, right.low), std::max(left.high, right.high)};
    case Op::absolute: return Range::between(0, magnitude(left));
    case Op::compare: return {0, 1};
    default: return {};
  }
}

std::optional<bool> decide(Test test, Range left, Range right) {
  const std::optional<bool> outcome = decide_relation(test.relation, left, right);
  return outcome ? std::optional(*outcome == test.holds) : std::nullopt;
}

std::pair<Range, Range> refine(Test test, Range left, Range right) {
  switch (test.relation) {
    case Test::equal:
      return test.holds ? std::pair(left.meet(right), right.meet(left))
                        : std::pair(without(left, right), without(right, left));
    case Test::less:
    case Test::less_equal: {
      const bool is_strict = (test.relation == Test::less) == test.holds;
      if (test.holds) return ordered(left, right, is_strict ? 1 : 0);
      const auto [smaller, larger] = ordered(right, left, is_strict ? 1 : 0);
      return {larger, smaller};
    }
    case Test::below:
      if (test.holds && right.is_natural()) return ordered(left.meet(Range::from(0)), right, 1);
      return {left, right};
    default: return {left, right};
  }
}

}  // namespace mote::jit
