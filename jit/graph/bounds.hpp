// Arithmetic on ranges, which is how bounds checks are proved needless.
#pragma once

#include <optional>
#include <utility>

#include "jit/graph/graph.hpp"

namespace mote::jit {

/// Of an operation on integers.
Range range_of(Op op, Range left, Range right);

/// The outcome of a test of integers, if it is always the same.
std::optional<bool> decide(Test test, Range left, Range right);

/// What remains of both ranges where the test has held.
std::pair<Range, Range> refine(Test test, Range left, Range right);

}  // namespace mote::jit
