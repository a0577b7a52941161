#include "jit/lift/lift.hpp"

#include "jit/lift/lifter.hpp"

namespace mote::jit {
namespace {

/// After this many, a pass whose assumptions have held is good enough.
constexpr int improving_passes = 3;
constexpr int most_passes = 6;

}  // namespace

Graph lift(const Plan& plan, LiftOptions options) {
  std::vector<Assumptions> assumptions(plan.flow.loops.size());
  for (int pass = 1; pass <= most_passes && !options.is_cautious; ++pass) {
    Graph graph = Lifter(plan, options, assumptions).run();
    bool needs_another = false;
    for (Assumptions& loop : assumptions) {
      needs_another = std::exchange(loop.writes.has_grown, false) || needs_another;
      for (const auto& [variable, guess] : loop.guesses)
        needs_another = needs_another || guess.has_failed() || (pass < improving_passes && guess.can_improve());
    }
    if (!needs_another) return graph;
  }
  options.is_cautious = true;
  for (Assumptions& loop : assumptions) loop.writes.add({Region::anywhere});
  return Lifter(plan, options, assumptions).run();
}

}  // namespace mote::jit
