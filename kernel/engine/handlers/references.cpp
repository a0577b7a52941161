// Steps that make references, and those that work on all the bytes of one.
#include <algorithm>

#include "kernel/engine/handlers/choice.hpp"
#include "kernel/engine/handlers/encode.hpp"

namespace mote::engine {
namespace {

using Kind = Operation::Kind;
using Base = Access::Base;

[[gnu::always_inline]] inline std::uint32_t unsigned_operand(const Step* step, std::size_t n) {
  return static_cast<std::uint32_t>(step->operands[n]);
}

/// The caller has checked that the part lies inside.
[[gnu::always_inline]] inline Reference part_of(const Reference& whole, std::uint64_t offset, std::uint32_t size) {
  return {whole.data + offset, size, std::min(size, whole.writable)};
}

[[gnu::always_inline]] inline Reference part_or_empty(const Reference& whole, std::uint64_t offset,
                                                      std::uint32_t size) {
  return offset + size <= whole.size ? part_of(whole, offset, size) : part_of(whole, 0, 0);
}

/// Operands: result, source.
Stop move(MOTE_REGISTERS) {
  write(frame + step->operands[0], read<Reference>(frame + step->operands[1]));
  MOTE_NEXT();
}

/// Operands: result, offset, size, index, stride, count.
template <Base From, bool IsReadOnly, bool HasIndex, bool IsLenient>
Stop locate(MOTE_REGISTERS) {
  std::uint32_t size = unsigned_operand(step, 2);
  std::byte* data = (From == Base::global ? memory : frame) + step->operands[1];
  if constexpr (HasIndex) {
    const auto index = read<std::uint32_t>(frame + step->operands[3]);
    if (index < unsigned_operand(step, 5)) [[likely]] {
      data += std::size_t{index} * unsigned_operand(step, 4);
    } else if constexpr (IsLenient) {
      size = 0;
    } else {
      machine.index = static_cast<std::int32_t>(index);
      machine.length = unsigned_operand(step, 5);
      MOTE_CONTINUE_IN(stop<Stop::out_of_range>);
    }
  }
  write(frame + step->operands[0], Reference{data, size, IsReadOnly ? 0 : size});
  MOTE_NEXT();
}

/// Operands: result, source, index, stride.
template <bool IsLenient>
Stop element(MOTE_REGISTERS) {
  const auto array = read<Reference>(frame + step->operands[1]);
  const auto index = read<std::uint32_t>(frame + step->operands[2]);
  const std::uint32_t stride = unsigned_operand(step, 3);
  const Reference result = part_or_empty(array, std::uint64_t{index} * stride, stride);
  if (!IsLenient && result.size == 0) [[unlikely]] {
    machine.index = static_cast<std::int32_t>(index);
    machine.length = array.size / stride;
    MOTE_CONTINUE_IN(stop<Stop::out_of_range>);
  }
  write(frame + step->operands[0], result);
  MOTE_NEXT();
}

/// Operands: result, source, index, stride.
Stop slice(MOTE_REGISTERS) {
  const auto array = read<Reference>(frame + step->operands[1]);
  const std::uint64_t wanted =
      std::uint64_t{read<std::uint32_t>(frame + step->operands[2])} * unsigned_operand(step, 3);
  const auto skipped = static_cast<std::uint32_t>(std::min<std::uint64_t>(wanted, array.size));
  write(frame + step->operands[0], part_of(array, skipped, array.size - skipped));
  MOTE_NEXT();
}

/// Operands: result, source, offset, size.
Stop field(MOTE_REGISTERS) {
  const auto whole = read<Reference>(frame + step->operands[1]);
  write(frame + step->operands[0], part_or_empty(whole, unsigned_operand(step, 2), unsigned_operand(step, 3)));
  MOTE_NEXT();
}

/// Operands: target, source. What the source lacks becomes zero, so that without one this clears the target.
template <bool HasSource>
Stop copy(MOTE_REGISTERS) {
  const auto target = read<Reference>(frame + step->operands[0]);
  if (target.writable < target.size) [[unlikely]] {
    MOTE_CONTINUE_IN(stop<Stop::read_only>);
  }
  std::uint32_t copied = 0;
  if constexpr (HasSource) {
    const auto source = read<Reference>(frame + step->operands[1]);
    copied = source.size < target.size ? source.size : target.size;
    std::memmove(target.data, source.data, copied);
  }
  if (copied < target.size) std::memset(target.data + copied, 0, target.size - copied);
  fuel -= static_cast<std::int32_t>(target.size / bytes_per_unit_of_fuel);
  if (fuel < 0) [[unlikely]] {
    return MOTE_STOP(Stop::preempted, step + 1);
  }
  MOTE_NEXT();
}

/// Operands: offset, size.
Stop clear_frame(MOTE_REGISTERS) {
  std::memset(frame + step->operands[0], 0, unsigned_operand(step, 1));
  fuel -= static_cast<std::int32_t>(unsigned_operand(step, 1) / bytes_per_unit_of_fuel);
  if (fuel < 0) [[unlikely]] {
    return MOTE_STOP(Stop::preempted, step + 1);
  }
  MOTE_NEXT();
}

/// Operand: the global's offset.
Stop announce(MOTE_REGISTERS) {
  machine.index = step->operands[0];
  return MOTE_STOP(Stop::announced, step + 1);
}

Handler choose_locate(const Operation& operation) {
  const Access& access = operation.access;
  const auto name = [](auto base, auto is_read_only, auto has_index, auto is_lenient) {
    return &locate < base, is_read_only, has_index, has_index && is_lenient > ;
  };
  return choose(name, Among<Base::global, Base::frame>(access.base), Either(access.is_read_only),
                Either(!operation.right.is(Operand::Kind::none)), Either(access.is_lenient));
}

}  // namespace

Step encode_reference(const Operation& operation) {
  const Access& access = operation.access;
  const std::int32_t result = operation.result.value;
  const std::int32_t base = operation.base.value;
  const std::int32_t index = operation.right.value;
  const auto size = static_cast<std::int32_t>(access.size);
  const auto stride = static_cast<std::int32_t>(access.stride);
  switch (operation.kind) {
    case Kind::move: return {&move, {result, operation.left.value}};
    case Kind::locate:
      return {choose_locate(operation),
              {result, access.offset, size, index, stride, static_cast<std::int32_t>(access.limit)}};
    case Kind::element: return {access.is_lenient ? &element<true> : &element<false>, {result, base, index, stride}};
    case Kind::slice: return {&slice, {result, base, index, stride}};
    case Kind::field: return {&field, {result, base, access.offset, size}};
    case Kind::copy: return {&copy<true>, {base, operation.left.value}};
    case Kind::announce: return {&announce, {operation.left.value}};
    default:
      return operation.base.is(Operand::Kind::none) ? Step{&clear_frame, {access.offset, size}}
                                                    : Step{&copy<false>, {base}};
  }
}

}  // namespace mote::engine
