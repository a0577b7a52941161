#include "jit/plan/flow.hpp"

#include "jit/plan/repetitions.hpp"

namespace mote::jit {
namespace {

using Kind = Operation::Kind;

bool is_copy(const Operation& one, const Operation& other) {
  return one.kind == other.kind && one.opcode == other.opcode && one.flag == other.flag && one.left == other.left &&
         one.right == other.right && one.third == other.third && one.target == other.target && one.cost == other.cost;
}

}  // namespace

Flow::Flow(const engine::Draft& draft) : tables(draft.jump_tables) {
  std::vector<std::uint32_t> places(draft.label_count);
  steps.reserve(draft.operations.size());
  for (const Operation& operation : draft.operations) {
    if (operation.is(Kind::label)) {
      places[operation.target] = static_cast<std::uint32_t>(steps.size());
    } else {
      steps.push_back(operation);
    }
  }
  for (Operation& step : steps) {
    if (step.has_label()) step.target = places[step.target];
  }
  for (auto& table : tables) {
    for (std::uint32_t& target : table) target = places[target];
  }
  merge_tails();
  repetitions = find_repetitions(*this);
  find_loops();
  if (is_regular) check_entries();
}

/// The interpreter has a copy of a loop's closing branch in the place of a jump to it. Native code is better off with
/// the jump, which lets the two arms of an `if` meet again.
void Flow::merge_tails() {
  for (std::size_t index = 0; index + 1 < steps.size(); ++index) {
    const Operation& next = steps[index + 1];
    if (steps[index].cost > 0 && next.is(Kind::jump) && next.cost == 0 && next.target > index + 2 &&
        is_copy(steps[index], steps[next.target - 1])) {
      steps[index] = {.kind = Kind::jump, .target = next.target - 1};
    }
  }
}

void Flow::find_loops() {
  std::vector<Loop> at_step(steps.size());
  for (std::uint32_t index = 0; index < steps.size(); ++index) {
    for_each_successor(index, [&](std::uint32_t target) {
      if (target > index || repetitions.contains(target)) return;
      at_step[target].last = index;
      ++at_step[target].back_edges;
    });
  }

  std::uint32_t current = no_loop;
  for (std::uint32_t index = 0; index < steps.size(); ++index) {
    while (current != no_loop && loops[current].last < index) current = loops[current].parent;
    if (Loop& loop = at_step[index]; loop.back_edges > 0) {
      loop.first = index;
      loop.parent = current;
      if (current != no_loop) {
        loop.depth = loops[current].depth + 1;
        loops[current].is_simple = false;
        is_regular = is_regular && loop.last <= loops[current].last;
      }
      current = static_cast<std::uint32_t>(loops.size());
      loops.push_back(loop);
    }
    loop_of.push_back(current);
    if (current != no_loop && (steps[index].is(Kind::call) || steps[index].is(Kind::call_indirect)))
      loops[current].is_simple = false;
  }
}

void Flow::check_entries() {
  for (std::uint32_t index = 0; index < steps.size(); ++index) {
    for_each_successor(index, [&](std::uint32_t target) {
      std::uint32_t entered = loop_of[target];
      if (entered != no_loop && loops[entered].first == target) entered = loops[entered].parent;
      if (entered != no_loop && (index < loops[entered].first || index > loops[entered].last)) is_regular = false;
    });
  }
}

}  // namespace mote::jit
