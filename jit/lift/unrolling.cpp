// An unrolled loop pays the fuel for all its back edges before it begins. Whatever leaves it early gets the rest back.
#include "jit/lift/lifter.hpp"
#include "kernel/bytecode/arithmetic.hpp"

namespace mote::jit {

void Lifter::begin_repetition(const Repetition& repetition) {
  if (!unrolled_.empty() && unrolled_.back().last == repetition.last) return;
  const Repetition rest{repetition.last, repetition.rounds - 1, repetition.start};
  afford(builder_.constant(std::int64_t{rest.rounds} * flow_.steps[rest.last].cost));
  unrolled_.push_back(rest);
  exit_ = 0;
}

std::uint32_t Lifter::repeat() {
  Repetition& rest = unrolled_.back();
  const Operation& closing = flow_.steps[index_];
  rest.start = compute(Opcode::add, rest.start, closing.third.value);
  if (builder_.block != no_block) write(closing, builder_.constant(rest.start));
  if (builder_.block != no_block && rest.rounds-- > 0) return closing.target;
  unrolled_.pop_back();
  return index_ + 1;
}

std::optional<Node> Lifter::refund(std::optional<std::uint32_t> target) {
  std::int64_t fuel = 0;
  for (const Repetition& rest : unrolled_) {
    const Operation& closing = flow_.steps[rest.last];
    if (!target || *target > rest.last || *target < closing.target) fuel += std::int64_t{rest.rounds} * closing.cost;
  }
  if (fuel == 0) return std::nullopt;
  return Node{.op = Op::spend, .inputs = {builder_.constant(-fuel).id}};
}

}  // namespace mote::jit
