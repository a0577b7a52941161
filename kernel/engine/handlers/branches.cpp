// Jumps and branches. A back edge spends fuel, and is where a task that computes is preempted.
#include "kernel/bytecode/arithmetic.hpp"
#include "kernel/engine/handlers/choice.hpp"
#include "kernel/engine/handlers/encode.hpp"

namespace mote::engine {
namespace {

using enum Opcode;
using Kind = Operation::Kind;

enum OperandIndex : std::uint8_t { left_operand, right_operand, stride_operand, cost_operand, target_operand };

template <bool IsBackEdge>
[[gnu::always_inline]] inline Stop jump(MOTE_REGISTERS) {
  if constexpr (IsBackEdge) fuel -= step->operands[cost_operand];
  step = pointer_at<const Step>(step, target_operand);
  if (IsBackEdge && fuel < 0) [[unlikely]] {
    MOTE_CONTINUE_IN(stop<Stop::preempted>);
  }
  MOTE_CONTINUE_IN(step->handler);
}

template <Opcode Code, bool When, Place Left, Place Right, bool IsBackEdge>
Stop test(MOTE_REGISTERS) {
  using Number = InputOf<Code>;
  if (compare(Code, MOTE_FETCH(Number, Left, left_operand), MOTE_FETCH(Number, Right, right_operand)) == When) {
    MOTE_CONTINUE_IN(jump<IsBackEdge>);
  }
  MOTE_NEXT();
}

/// The end of a counting loop: add, compare and branch. Where it leads forward, it spends a cost of zero.
template <Opcode Code, Place Stride, Place Right>
Stop count(MOTE_REGISTERS) {
  const auto stride = MOTE_FETCH(std::int32_t, Stride, stride_operand);
  MOTE_DELIVER(Place::frame, compute(add, MOTE_FETCH(std::int32_t, Place::frame, left_operand), stride));
  if (compare(Code, integer, MOTE_FETCH(std::int32_t, Right, right_operand))) [[likely]] {
    MOTE_CONTINUE_IN(jump<true>);
  }
  MOTE_NEXT();
}

/// Operands: index, bias, the position of the default, then the table.
template <Place Index>
Stop jump_table(MOTE_REGISTERS) {
  const auto index = static_cast<std::uint32_t>(compute(add, MOTE_FETCH(std::int32_t, Index, 0), step->operands[1]));
  const auto last = static_cast<std::uint32_t>(step->operands[2]);
  MOTE_GO_TO(pointer_at<const Step* const>(step, target_operand)[index < last ? index : last]);
}

template <bool When, Opcode... Codes>
Handler choose_branch(const Operation& operation) {
  const char letter = input_letter(operation.opcode);
  // Few loops end in a float comparison, so those have one handler, in which a forward branch spends a cost of zero.
  return choose(
      [](auto code, auto left, auto right, auto is_back_edge) {
        return &test < code, When, left, right, is_back_edge || takes_floats(code) > ;
      },
      Among<Codes...>(operation.opcode), VariablePlace(place_of(operation.left, letter)),
      AnyPlace(place_of(operation.right, letter)), Either(operation.cost > 0));
}

Handler choose_count(const Operation& operation) {
  return choose([](auto code, auto stride, auto right) { return &count<code, stride, right>; },
                Among<equal, not_equal, less, less_equal, greater, greater_equal>(operation.opcode),
                Among<Place::frame, Place::constant>(place_of(operation.third)),
                Among<Place::frame, Place::constant, Place::global>(place_of(operation.right)));
}

Handler choose_handler(const Operation& operation) {
  if (operation.is(Kind::jump)) return operation.cost > 0 ? &jump<true> : &jump<false>;
  if (operation.is(Kind::count)) return choose_count(operation);
  // The builder has inverted every condition that has an opposite.
  if (!operation.flag) {
    return choose_branch<false, bit_and, float_less, float_less_equal, float_greater, float_greater_equal>(operation);
  }
  return choose_branch<true, bit_and, equal, not_equal, less, less_equal, greater, greater_equal, float_equal,
                       float_not_equal, float_less, float_less_equal, float_greater, float_greater_equal>(operation);
}

}  // namespace

Step encode_branch(const Operation& operation, const Surroundings& around) {
  if (operation.is(Kind::jump_table)) {
    Step step{choose([](auto index) { return &jump_table<index>; }, AnyPlace(place_of(operation.left, 'i'))),
              {operation.left.value, operation.access.bias, static_cast<std::int32_t>(around.jump_table.size() - 1)}};
    set_pointer(step, target_operand, around.jump_table.data());
    return step;
  }
  Step step{choose_handler(operation),
            {operation.left.value, operation.right.value, operation.third.value, operation.cost}};
  set_pointer(step, target_operand, around.target);
  return step;
}

}  // namespace mote::engine
