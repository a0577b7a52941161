// Loads and stores, each with its bounds check.
#include "kernel/bytecode/arithmetic.hpp"
#include "kernel/engine/handlers/dispatch.hpp"
#include "kernel/engine/handlers/encode.hpp"

namespace mote::engine {
namespace {

using Base = Access::Base;

/// How the index is formed, and how far apart the elements are.
enum class Form : std::uint8_t {
  dense,    // index + factor; elements are adjacent
  grid,     // index * factor + column; likewise
  strided,  // index; elements are `factor` bytes apart
};

enum OperandIndex : std::uint8_t {
  value_operand,
  index_operand,
  factor_operand,
  base_operand,   // the offset of element 0, or of the reference in the frame
  limit_operand,  // as Access::limit
  extra_operand,  // the column; or, for a strided access through a reference, the offset within the element
};

template <class Element>
using NumberOf = std::conditional_t<std::is_same_v<Element, float>, float, std::int32_t>;

template <class Element, Base From, Form Shape, Place Index>
struct Address {
  /// With a grid, `Index` is the place of the column; the row is in the frame.
  [[gnu::always_inline]] Address(const Step* step, std::byte* frame, std::byte* memory, std::int32_t integer,
                                 float real) {
    const auto& operands = step->operands;
    std::int32_t position = MOTE_FETCH(std::int32_t, Index, Shape == Form::grid ? extra_operand : index_operand);
    if constexpr (Shape == Form::dense) position = compute(Opcode::add, position, operands[factor_operand]);
    if constexpr (Shape == Form::grid) {
      const std::int32_t row = MOTE_FETCH(std::int32_t, Place::frame, index_operand);
      position = compute(Opcode::add, compute(Opcode::multiply, row, operands[factor_operand]), position);
    }
    index = static_cast<std::uint32_t>(position);
    stride = Shape == Form::strided ? static_cast<std::uint32_t>(operands[factor_operand]) : sizeof(Element);
    start = (From == Base::global ? memory : frame) + operands[base_operand];
  }

  /// `size` is that of the reference, for reading or for writing.
  [[nodiscard, gnu::always_inline]] bool is_inside(const Step* step, std::uint32_t Reference::*size) const {
    const auto limit = static_cast<std::uint32_t>(step->operands[limit_operand]);
    if constexpr (From != Base::reference) return index < limit;
    if constexpr (Shape != Form::strided) return index < read<Reference>(start).*size / sizeof(Element);
    return std::uint64_t{index} * stride + limit <= read<Reference>(start).*size;
  }

  [[nodiscard, gnu::always_inline]] std::byte* pointer(const Step* step) const {
    const std::size_t offset = std::size_t{index} * stride;
    if constexpr (From != Base::reference) return start + offset;
    return read<Reference>(start).data + offset + (Shape == Form::strided ? step->operands[extra_operand] : 0);
  }

  /// Leaves what a message about a miss needs.
  [[gnu::always_inline]] void report(const Step* step, Machine& machine) const {
    machine.index = static_cast<std::int32_t>(index);
    machine.length = static_cast<std::uint32_t>(step->operands[limit_operand]);
    if constexpr (From == Base::reference) machine.length = stride > 0 ? read<Reference>(start).size / stride : 0;
  }

  std::uint32_t index;
  std::uint32_t stride;
  std::byte* start;
};

template <class Number>
[[gnu::noinline, gnu::cold]] Stop read_outside(MOTE_REGISTERS) {
  MOTE_DELIVER(Place::frame, Number{0});
  return MOTE_STOP(Stop::read_outside, step + 1);
}

template <class Element, Base From, Form Shape, Place Index, bool IsLenient>
Stop load(MOTE_REGISTERS) {
  const Address<Element, From, Shape, Index> address(step, frame, memory, integer, real);
  if (!address.is_inside(step, &Reference::size)) [[unlikely]] {
    address.report(step, machine);
    MOTE_CONTINUE_IN((IsLenient ? read_outside<NumberOf<Element>> : stop<Stop::out_of_range>));
  }
  MOTE_DELIVER(Place::frame, static_cast<NumberOf<Element>>(read<Element>(address.pointer(step))));
  MOTE_NEXT();
}

/// Tells a write to a constant from one that is out of range.
[[gnu::noinline, gnu::cold]] Stop refuse_store(MOTE_REGISTERS) {
  const auto reference = read<Reference>(frame + step->operands[base_operand]);
  return MOTE_STOP(reference.writable < reference.size ? Stop::read_only : Stop::out_of_range, step);
}

template <class Element, Base From, Form Shape, Place Index, Place Value>
Stop store(MOTE_REGISTERS) {
  const Address<Element, From, Shape, Index> address(step, frame, memory, integer, real);
  if (!address.is_inside(step, &Reference::writable)) [[unlikely]] {
    address.report(step, machine);
    MOTE_CONTINUE_IN((From == Base::reference ? refuse_store : stop<Stop::out_of_range>));
  }
  write(address.pointer(step), static_cast<Element>(MOTE_FETCH(NumberOf<Element>, Value, value_operand)));
  MOTE_NEXT();
}

Form form_of(const Operation& operation) {
  if (!operation.third.is(Operand::Kind::none)) return Form::grid;
  return operation.access.is_dense() && !operation.right.is(Operand::Kind::constant) ? Form::dense : Form::strided;
}

template <class Then>
Handler choose_address(const Operation& operation, Then then) {
  return choose<Base::global, Base::frame, Base::reference>(operation.access.base, [&](auto base) {
    const auto with_form = [&](auto form) { return [=](auto index) { return then(base, form, index); }; };
    switch (form_of(operation)) {
      case Form::dense: return choose_variable<std::int32_t>(operation.right, with_form(Choice<Form::dense>{}));
      case Form::strided: return choose_any<std::int32_t>(operation.right, with_form(Choice<Form::strided>{}));
      default: return choose_place<std::int32_t, Place::frame>(operation.third, with_form(Choice<Form::grid>{}));
    }
  });
}

template <class Element>
Handler choose_load(const Operation& operation) {
  return choose_address(operation, [&](auto base, auto form, auto index) {
    return operation.access.is_lenient ? &load<Element, base, form, index, true>
                                       : &load<Element, base, form, index, false>;
  });
}

template <class Element>
Handler choose_store(const Operation& operation) {
  return choose_address(operation, [&](auto base, auto form, auto index) {
    return choose_place<NumberOf<Element>, Place::frame, Place::accumulator, Place::constant>(
        operation.left, [&](auto value) { return &store<Element, base, form, index, value>; });
  });
}

Handler choose_access(const Operation& operation) {
  const bool loads = operation.is(Operation::Kind::load);
  switch (operation.access.type) {
    case MOTE_INT: return loads ? choose_load<std::int32_t>(operation) : choose_store<std::int32_t>(operation);
    case MOTE_FLOAT: return loads ? choose_load<float>(operation) : choose_store<float>(operation);
    case MOTE_INT16: return loads ? choose_load<std::int16_t>(operation) : choose_store<std::uint16_t>(operation);
    case MOTE_UINT16: return loads ? choose_load<std::uint16_t>(operation) : choose_store<std::uint16_t>(operation);
    default: return loads ? choose_load<std::uint8_t>(operation) : choose_store<std::uint8_t>(operation);
  }
}

}  // namespace

Step encode_access(const Operation& operation) {
  const Access& access = operation.access;
  Step step{choose_access(operation)};
  step.operands[value_operand] = operation.is(Operation::Kind::load) ? operation.result.value : operation.left.value;
  step.operands[index_operand] = operation.right.value;
  step.operands[base_operand] = access.base == Base::reference ? operation.base.value : access.offset;
  step.operands[limit_operand] = static_cast<std::int32_t>(access.limit);
  switch (form_of(operation)) {
    case Form::dense: step.operands[factor_operand] = access.bias; break;
    case Form::grid:
      step.operands[factor_operand] = access.row_length;
      step.operands[extra_operand] = operation.third.value;
      break;
    case Form::strided:
      step.operands[factor_operand] = static_cast<std::int32_t>(access.stride);
      step.operands[extra_operand] = access.offset;
      break;
  }
  return step;
}

}  // namespace mote::engine
