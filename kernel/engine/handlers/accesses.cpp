// Loads and stores, each with its bounds check.
#include <algorithm>
#include <tuple>

#include "kernel/bytecode/arithmetic.hpp"
#include "kernel/engine/handlers/choice.hpp"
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
    auto position = MOTE_FETCH(std::int32_t, Index, Shape == Form::grid ? extra_operand : index_operand);
    if constexpr (Shape == Form::dense) position = compute(Opcode::add, position, operands[factor_operand]);
    if constexpr (Shape == Form::grid) {
      const auto row = MOTE_FETCH(std::int32_t, Place::frame, index_operand);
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

  std::uint32_t index;
  std::uint32_t stride;
  std::byte* start;
};

enum class Miss : std::uint8_t { load, lenient_load, store };

/// The way out for an index that is out of range, which the handler has left in the machine. Many handlers share one.
template <class Element, bool IsThroughReference, bool IsStrided, Miss Kind>
[[gnu::noinline, gnu::cold]] Stop miss(MOTE_REGISTERS) {
  machine.length = static_cast<std::uint32_t>(step->operands[limit_operand]);
  if constexpr (IsThroughReference) {
    const auto reference = read<Reference>(frame + step->operands[base_operand]);
    const std::uint32_t stride =
        IsStrided ? static_cast<std::uint32_t>(step->operands[factor_operand]) : sizeof(Element);
    machine.length = stride > 0 ? reference.size / stride : 0;
    if (Kind == Miss::store && reference.writable < reference.size) return MOTE_STOP(Stop::read_only, step);
  }
  if constexpr (Kind != Miss::lenient_load) return MOTE_STOP(Stop::out_of_range, step);
  MOTE_DELIVER(Place::frame, NumberOf<Element>{0});
  return MOTE_STOP(Stop::read_outside, step + 1);
}

template <class Element, Base From, Form Shape, Place Index, Miss Kind>
Stop load(MOTE_REGISTERS) {
  const Address<Element, From, Shape, Index> address(step, frame, memory, integer, real);
  if (!address.is_inside(step, &Reference::size)) [[unlikely]] {
    machine.index = static_cast<std::int32_t>(address.index);
    MOTE_CONTINUE_IN((miss<Element, From == Base::reference, Shape == Form::strided, Kind>));
  }
  MOTE_DELIVER(Place::frame, static_cast<NumberOf<Element>>(read<Element>(address.pointer(step))));
  MOTE_NEXT();
}

template <class Element, Base From, Form Shape, Place Index, Place Value>
Stop store(MOTE_REGISTERS) {
  const Address<Element, From, Shape, Index> address(step, frame, memory, integer, real);
  if (!address.is_inside(step, &Reference::writable)) [[unlikely]] {
    machine.index = static_cast<std::int32_t>(address.index);
    MOTE_CONTINUE_IN((miss<Element, From == Base::reference, Shape == Form::strided, Miss::store>));
  }
  write(address.pointer(step), static_cast<Element>(MOTE_FETCH(NumberOf<Element>, Value, value_operand)));
  MOTE_NEXT();
}

Form form_of(const Operation& operation) {
  if (!operation.third.is(Operand::Kind::none)) return Form::grid;
  return operation.access.is_dense() && !operation.right.is(Operand::Kind::constant) ? Form::dense : Form::strided;
}

template <mote_type Type>
using ElementOf = std::tuple_element_t<
    Type, std::tuple<void, std::int32_t, float, std::uint8_t, std::uint8_t, std::int16_t, std::uint16_t>>;

/// The ways to find an element that have handlers.
struct Indexing {
  Form form;
  Place place;

  bool operator==(const Indexing&) const = default;
};

constexpr std::array indexings{
    Indexing{Form::dense, Place::frame},         Indexing{Form::dense, Place::accumulator},
    Indexing{Form::dense, Place::global},        Indexing{Form::strided, Place::frame},
    Indexing{Form::strided, Place::accumulator}, Indexing{Form::strided, Place::global},
    Indexing{Form::strided, Place::constant},    Indexing{Form::grid, Place::frame},
};

/// A table has entries for forms that an element never takes, which share the handlers of another.
constexpr Form form_for(mote_type type, std::size_t indexing) {
  return type == MOTE_INT16 || type == MOTE_UINT16 ? Form::strided : indexings[indexing].form;
}

template <std::size_t... Number>
Handler choose_access(const Operation& operation, std::index_sequence<Number...> /*indexings*/) {
  const Access& access = operation.access;
  const Form form = form_of(operation);
  const Indexing wanted{form, form == Form::grid ? Place::frame : place_of(operation.right, 'i')};
  const Among<Number...> indexing(std::find(indexings.begin(), indexings.end(), wanted) - indexings.begin());
  const Among<Base::global, Base::frame, Base::reference> base(access.base);
  const mote_type type = access.type == MOTE_BYTE ? MOTE_CHAR : access.type;

  if (operation.is(Operation::Kind::load)) {
    const auto name = [](auto element, auto from, auto way, auto kind) {
      return &load<ElementOf<element>, from, form_for(element, way), indexings[way].place, kind>;
    };
    return choose(name, Among<MOTE_INT, MOTE_FLOAT, MOTE_CHAR, MOTE_INT16, MOTE_UINT16>(type), base, indexing,
                  Among<Miss::load, Miss::lenient_load>(access.is_lenient ? Miss::lenient_load : Miss::load));
  }
  // Only in its accumulator is a float more than its bits.
  const auto name = [](auto element, auto from, auto way, auto value) {
    constexpr mote_type stored = element == MOTE_FLOAT && value != Place::accumulator ? MOTE_INT : element;
    return &store<ElementOf<stored>, from, form_for(element, way), indexings[way].place, value>;
  };
  return choose(name, Among<MOTE_INT, MOTE_FLOAT, MOTE_CHAR, MOTE_UINT16>(type == MOTE_INT16 ? MOTE_UINT16 : type),
                base, indexing, LocalPlace(place_of(operation.left, ValueType{type}.letter())));
}

}  // namespace

Step encode_access(const Operation& operation) {
  const Access& access = operation.access;
  Step step{choose_access(operation, std::make_index_sequence<indexings.size()>{})};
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
