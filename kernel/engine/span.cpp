#include "kernel/engine/span.hpp"

namespace mote::engine {
namespace {

using Kind = Operation::Kind;
using Where = Operand::Kind;
using Base = Access::Base;

bool is_whole_reference(const Span& span) { return span.access.base == Base::reference && span.access.size == 0; }

Span empty_span() { return Span::fixed(Base::global, 0, 0); }

}  // namespace

Span Span::fixed(Base base, std::int32_t offset, std::uint32_t size, bool is_read_only) {
  return {{.base = base, .is_read_only = is_read_only, .offset = offset, .size = size}, {}, {}};
}

Span Span::through(Operand reference) { return {{.base = Base::reference}, reference, {}}; }

Span SpanBuilder::field(Span span, std::uint32_t offset, std::uint32_t size) {
  if (size == 0 || (!is_whole_reference(span) && offset + size > span.access.size)) return empty_span();
  span.access.offset += static_cast<std::int32_t>(offset);
  span.access.size = size;
  return span;
}

Span SpanBuilder::element(Span span, Operand index, std::uint32_t stride, bool is_lenient) {
  if (span.is_fixed()) {
    span.access.limit = span.access.size / stride;
    const auto position = static_cast<std::uint32_t>(index.value);
    if (index.is(Where::constant) && position < span.access.limit) return field(span, position * stride, stride);
  } else {
    span = Span::through(materialise(span));
    span.access.limit = stride;
  }
  span.index = index;
  span.access.stride = stride;
  span.access.size = stride;
  span.access.is_lenient = is_lenient;
  return span;
}

Span SpanBuilder::slice(const Span& span, Operand index, std::uint32_t stride) {
  if (span.is_fixed() && index.is(Where::constant)) {
    const std::uint64_t skipped = std::uint64_t{static_cast<std::uint32_t>(index.value)} * stride;
    return skipped < span.access.size ? field(span, skipped, span.access.size - skipped) : empty_span();
  }
  Operation slice{.kind = Kind::slice, .letter = 'r', .base = materialise(span), .access = {.stride = stride}};
  slice.right = builder_.in_frame(index, 'i');
  return Span::through(builder_.compute(slice));
}

Operand SpanBuilder::cell(const Span& span, mote_type type) {
  if (!span.is_fixed() || mote_type_size(type) != number_size || span.access.size < number_size) return {};
  return Operand::of(span.access.base == Base::global ? Where::global : Where::frame, span.access.offset);
}

Operation SpanBuilder::addressing(const Span& span, mote_type type) {
  const auto size = static_cast<std::uint32_t>(mote_type_size(type));
  const Span number = field(span, 0, size);
  Operation operation{.right = number.index, .base = number.reference, .access = number.access};
  operation.access.type = type;
  if (number.index.is(Where::none)) {
    // Element 0 of an array of one; or of none, if the span is too small.
    operation.right = Operand::constant(0);
    operation.access.stride = 0;
    operation.access.is_lenient = true;
    operation.access.limit = number.is_fixed() ? number.access.size / size : number.access.offset + size;
  }
  return operation;
}

Operand SpanBuilder::get(const Span& span, mote_type type, bool is_lenient) {
  if (const Operand place = cell(span, type); !place.is(Where::none)) return place;
  Operation load = addressing(span, type);
  load.kind = Kind::load;
  load.letter = ValueType{type}.letter();
  load.access.is_lenient = load.access.is_lenient && is_lenient;
  return builder_.access(load);
}

void SpanBuilder::put(const Span& span, mote_type type, Operand value) {
  // Only a reference at run time says whether it may be written through.
  if (span.access.is_read_only) return put(Span::through(materialise(span)), type, value);
  if (const Operand place = cell(span, type); !place.is(Where::none)) {
    return builder_.assign(place, value, ValueType{type}.letter());
  }
  Operation store = addressing(span, type);
  store.kind = Kind::store;
  store.left = value;
  builder_.access(store);
}

Operand SpanBuilder::materialise(const Span& span) {
  const bool has_index = !span.index.is(Where::none);
  Operation operation{.letter = 'r', .base = span.reference, .access = span.access};
  if (has_index) operation.right = builder_.in_frame(span.index, 'i');
  if (span.access.base != Base::reference) {
    operation.kind = Kind::locate;
    return builder_.compute(operation);
  }
  if (has_index) {
    operation.kind = Kind::element;
    operation.base = builder_.compute(operation);
    operation.right = {};
  }
  if (span.access.size == (has_index ? span.access.stride : 0)) return operation.base;
  operation.kind = Kind::field;
  return builder_.compute(operation);
}

}  // namespace mote::engine
