// Calls and returns. The caller has already put the arguments into the callee's frame, which follows its own.
#include <bit>

#include "kernel/engine/handlers/choice.hpp"
#include "kernel/engine/handlers/encode.hpp"

namespace mote::engine {
namespace {

using Kind = Operation::Kind;

enum OperandIndex : std::uint8_t {
  result_operand,
  frame_size_operand,
  need_operand,  // the callee's stack need; for an indirect call, the place of the entry's number
  cost_operand,  // the callee's cost; for an indirect call, the number of entries
  target_operand,
};

/// Pushes the callee's frame. False, with nothing changed, if there is no room for it.
[[gnu::always_inline]] inline bool push_frame(const Step* step, std::byte*& frame, const Machine& machine,
                                              std::uint32_t need) {
  const auto distance = static_cast<std::uint32_t>(step->operands[frame_size_operand]);
  const std::uint32_t depth = read<FrameHeader>(frame).depth;
  std::byte* callee = frame + distance;
  if (depth >= machine.depth_limit || need > static_cast<std::size_t>(machine.stack_end - callee)) [[unlikely]] {
    return false;
  }
  write(callee + offsetof(FrameHeader, call), step);
  write(callee + offsetof(FrameHeader, distance), distance);
  write(callee + offsetof(FrameHeader, depth), depth + 1);
  frame = callee;
  return true;
}

[[gnu::noinline, gnu::cold]] Stop overflow(MOTE_REGISTERS) {
  return MOTE_STOP(read<FrameHeader>(frame).depth >= machine.depth_limit ? Stop::calls_too_deep : Stop::stack_full,
                   step);
}

Stop call(MOTE_REGISTERS) {
  if (!push_frame(step, frame, machine, static_cast<std::uint32_t>(step->operands[need_operand]))) [[unlikely]] {
    MOTE_CONTINUE_IN(overflow);
  }
  fuel -= step->operands[cost_operand];
  step = pointer_at<const Step>(step, target_operand);
  if (fuel < 0) [[unlikely]] {
    MOTE_CONTINUE_IN(stop<Stop::preempted>);
  }
  MOTE_CONTINUE_IN(step->handler);
}

Stop call_indirect(MOTE_REGISTERS) {
  const auto entry = read<std::uint32_t>(frame + step->operands[need_operand]);
  const bool is_listed = entry < static_cast<std::uint32_t>(step->operands[cost_operand]);
  const Routine* callee = is_listed ? pointer_at<const Routine* const>(step, target_operand)[entry] : nullptr;
  if (callee == nullptr) [[unlikely]] {
    MOTE_CONTINUE_IN(stop<Stop::null_function>);
  }
  if (!push_frame(step, frame, machine, callee->stack_need)) [[unlikely]] {
    MOTE_CONTINUE_IN(overflow);
  }
  fuel -= callee->cost;
  step = callee->steps.data();
  if (fuel < 0) [[unlikely]] {
    MOTE_CONTINUE_IN(stop<Stop::preempted>);
  }
  MOTE_CONTINUE_IN(step->handler);
}

template <class Number, Place From>
Stop leave(MOTE_REGISTERS) {
  const auto value = MOTE_FETCH(Number, From, 0);
  step = static_cast<const Step*>(read<void*>(frame + offsetof(FrameHeader, call)));
  frame -= read<std::uint32_t>(frame + offsetof(FrameHeader, distance));
  MOTE_DELIVER(Place::frame, value);
  MOTE_NEXT();
}

/// False if the builtin may not have this array.
[[gnu::always_inline]] inline bool pass_reference(const BuiltinSite::Patch& patch, const std::byte* frame,
                                                  mote_value& argument) {
  const auto array = read<Reference>(frame + patch.offset);
  argument.as.data = array.data;
  argument.length = array.size >> patch.shift;
  return !(patch.is_written && array.writable < array.size) && !(patch.is_variable && argument.length == 0);
}

[[gnu::always_inline]] inline void deliver_builtin_result(mote_scalar result, const Step* step, std::byte* frame,
                                                          std::int32_t& integer, float& real) {
  integer = std::bit_cast<std::int32_t>(result);
  real = std::bit_cast<float>(result);
  write(frame + step->operands[result_operand], integer);
}

Stop call_builtin(MOTE_REGISTERS) {
  using Patch = BuiltinSite::Patch;
  BuiltinSite& site = *pointer_at<BuiltinSite>(step, target_operand);
  for (const Patch& patch : site.patches) {
    mote_value& argument = site.arguments[patch.argument];
    if (patch.kind == Patch::Kind::frame_number) {
      argument.as.i = read<std::int32_t>(frame + patch.offset);
    } else if (patch.kind == Patch::Kind::global_number) {
      argument.as.i = read<std::int32_t>(memory + patch.offset);
    } else if (patch.kind == Patch::Kind::frame_array) {
      argument.as.data = frame + patch.offset;
    } else if (!pass_reference(patch, frame, argument)) [[unlikely]] {
      machine.length = 0;
      return MOTE_STOP(argument.length == 0 ? Stop::out_of_range : Stop::read_only, step);
    }
  }
  machine.step = step;
  machine.frame = frame;
  const mote_scalar result = site.function(&site.call);
  if (machine.interrupt) [[unlikely]] {
    machine.result = result;
    machine.fuel = fuel;
    return Stop::interrupted;
  }
  deliver_builtin_result(result, step, frame, integer, real);
  machine.builtin_calls_left -= site.weight();
  if (machine.builtin_calls_left == 0) [[unlikely]] {
    return MOTE_STOP(Stop::preempted, step + 1);
  }
  MOTE_NEXT();
}

Step encode_leave(const Operation& operation) {
  const bool is_float = operation.letter == 'f';
  const auto name = [](auto floats, auto from) {
    return &leave<std::conditional_t<floats, float, std::int32_t>, from>;
  };
  return {choose(name, Either(is_float), AnyPlace(place_of(operation.left, is_float ? 'f' : 'i'))),
          {operation.left.value}};
}

}  // namespace

Step encode_call(const Operation& operation, const Surroundings& around) {
  if (operation.is(Kind::leave)) return encode_leave(operation);
  Step step{&call, {operation.result.value, static_cast<std::int32_t>(around.frame_size)}};
  if (operation.is(Kind::call_indirect)) {
    step.handler = &call_indirect;
    step.operands[need_operand] = operation.left.value;
    step.operands[cost_operand] = static_cast<std::int32_t>(around.function_table.size());
    set_pointer(step, target_operand, around.function_table.data());
  } else if (operation.is(Kind::call_builtin)) {
    if (const Step primitive = encode_primitive(operation, *around.builtin_site); primitive.handler != nullptr)
      return primitive;
    step.handler = &call_builtin;
    set_pointer(step, target_operand, around.builtin_site);
  }
  return step;
}

void link_call(Step& step, const Routine& callee) {
  step.operands[need_operand] = static_cast<std::int32_t>(callee.stack_need);
  step.operands[cost_operand] = callee.cost;
  set_pointer(step, target_operand, callee.steps.data());
}

const mote_call& current_builtin(const Machine& machine) {
  return pointer_at<BuiltinSite>(machine.step, target_operand)->call;
}

std::span<std::byte> free_stack(const Machine& machine) {
  const std::size_t size = machine.stack_end - machine.frame;
  // Arguments of a call that is still to come may lie beyond the frame already.
  const std::size_t used = machine.step->operands[frame_size_operand] + header_size + (UINT8_MAX * reference_size);
  return std::span(machine.frame, size).subspan(std::min(used, size));
}

void complete_builtin(Machine& machine, mote_scalar result) {
  deliver_builtin_result(result, machine.step, machine.frame, machine.integer, machine.real);
  ++machine.step;
}

}  // namespace mote::engine
