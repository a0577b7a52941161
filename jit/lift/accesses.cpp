// Loads, stores, references and copies, each with its bounds check.
#include <cstring>

#include "jit/graph/bounds.hpp"
#include "jit/lift/lifter.hpp"

namespace mote::jit {
namespace {

using Kind = Operation::Kind;
using Base = engine::Access::Base;

/// Neither a slot's memory nor a stack is larger.
constexpr Range reference_sizes{0, 1 << 30};
constexpr std::int32_t largest_bias = 1 << 16;
constexpr std::int32_t largest_inline_copy = 24;
constexpr std::int32_t largest_inline_clear = 128;

Element element_of(mote_type type) {
  return {type == MOTE_FLOAT ? Type::real : Type::integer, static_cast<std::uint8_t>(mote_type_size(type)),
          type == MOTE_INT16};
}

Op base_of(const engine::Access& access) { return access.base == Base::global ? Op::memory : Op::frame; }

/// That the elements of a fixed array cover, if each has this size.
Region extent_of(const engine::Access& access, std::uint32_t size) {
  const std::int64_t last = std::int64_t{std::max(access.limit, 1U) - 1} * access.stride;
  return {access.base == Base::global ? Region::global : Region::frame, access.offset, access.offset + last + size};
}

/// What the source lacks becomes zero.
std::int32_t copy_bytes(const Context* context) noexcept {
  const std::uint32_t copied = std::min(context->source.size, context->target.size);
  if (copied > 0) std::memmove(context->target.data, context->source.data, copied);
  if (copied < context->target.size) std::memset(context->target.data + copied, 0, context->target.size - copied);
  return 0;
}

}  // namespace

Lifter::Reference Lifter::read_reference(Operand operand) {
  const auto [data, size, writable] = Cell::of_reference(operand.value);
  Reference reference{variables_.read(data), variables_.read(size), variables_.read(writable)};
  for (Value* bytes : {&reference.size, &reference.writable}) bytes->range = bytes->range.meet(reference_sizes);
  return reference;
}

void Lifter::write_reference(Operand operand, const Reference& reference) {
  const auto [data, size, writable] = Cell::of_reference(operand.value);
  variables_.write(data, reference.data);
  variables_.write(size, reference.size);
  variables_.write(writable, reference.writable);
}

Lifter::Reference Lifter::fixed_reference(const engine::Access& access, Op base) {
  const Value size = builder_.constant(access.size);
  return {{builder_.pointer_to({builder_.held(base), access.offset})},
          size,
          access.is_read_only ? builder_.constant(0) : size};
}

Region Lifter::region_of(const Reference& reference) const {
  const Node& data = graph_[reference.data.id];
  if (!data.is_fixed()) return data.is(Op::address) ? data.region : Region{Region::anywhere};
  const Node& base = data.is(Op::address) ? graph_[data.inputs[0]] : data;
  return {base.is(Op::memory) ? Region::global : Region::frame, data.number, data.number + reference.size.range.high};
}

/// Returns as `require` does.
bool Lifter::check_index(Value& index, Value count) {
  const Condition inside{{Test::below}, index, count};
  const bool is_covered = !arithmetic_.decide(inside) && check_before_loop(index, count);
  const bool is_settled = !is_covered && require(inside);
  index.range = refine(inside.test, index.range, count.range).first;
  return is_settled;
}

void Lifter::store(const Address& address, Element element, Value value) {
  builder_.store(address, element, value);
  variables_.note_write(address.region);
}

void Lifter::lift_access(const Operation& step) {
  const engine::Access& access = step.access;
  Value unbiased = read(step.right);
  if (!step.third.is(Operand::Kind::none))
    unbiased =
        arithmetic_.binary(Op::add, arithmetic_.binary(Op::multiply, unbiased, access.row_length), read(step.third));
  Value index = arithmetic_.binary(Op::add, unbiased, access.bias);

  const Element element = element_of(access.type);
  Id base = builder_.held(base_of(access));
  Region region = extent_of(access, element.size);
  bool is_safe = false;
  if (access.base == Base::reference) {
    const Reference array = read_reference(step.base);
    const Value bytes = step.is(Kind::load) ? array.size : array.writable;
    base = array.data.id;
    region = region_of(array);
    is_safe = access.stride == 0
                  ? require({{Test::less_equal}, builder_.constant(access.limit), bytes})
                  : check_index(index, arithmetic_.binary(Op::divide, bytes, static_cast<std::int32_t>(access.stride)));
    is_safe = is_safe && builder_.hoisting->trusts_pointers && builder_.is_invariant(base);
  } else {
    is_safe = check_index(index, builder_.constant(access.limit));
  }

  // The bias can go into the displacement as long as what remains is not negative.
  const bool is_biased =
      !is_safe && access.bias <= index.range.low && std::abs(std::int64_t{access.bias}) <= largest_bias;
  const std::int64_t offset = access.offset + (is_biased ? std::int64_t{access.bias} * access.stride : 0);
  const Address address = arithmetic_.address(base, is_biased ? unbiased : index, access.stride, offset, region);
  if (step.is(Kind::load)) return write(step, builder_.load(address, element, is_safe));
  store(address, element, read(step.left, element.type));
}

/// An index outside the array would make an empty reference, which is left to the interpreter.
void Lifter::lift_reference(const Operation& step) {
  const engine::Access& access = step.access;
  const bool has_index = !step.right.is(Operand::Kind::none);
  const bool is_fixed = step.is(Kind::locate);
  const Reference whole = is_fixed ? fixed_reference(access, base_of(access)) : read_reference(step.base);
  if (is_fixed && !has_index) return write_reference(step.result, whole);

  Value index = has_index ? read(step.right) : Value{};
  const auto stride = static_cast<std::int32_t>(has_index ? access.stride : 0);
  Value size = builder_.constant(step.is(Kind::element) ? access.stride : access.size);
  bool is_settled = false;
  if (is_fixed) {
    is_settled = check_index(index, builder_.constant(access.limit));
  } else if (step.is(Kind::field)) {
    is_settled = require({{Test::less_equal}, builder_.constant(access.offset + access.size), whole.size});
  } else {
    const Value count = arithmetic_.binary(Op::divide, whole.size, stride);
    is_settled = check_index(index, arithmetic_.binary(Op::add, count, step.is(Kind::slice) ? 1 : 0));
  }
  if (step.is(Kind::slice))
    size = arithmetic_.binary(Op::subtract, whole.size, arithmetic_.binary(Op::multiply, index, stride));

  const Region region = is_fixed ? extent_of(access, access.size) : region_of(whole);
  const Id data = builder_.pointer_to(
      arithmetic_.address(whole.data.id, index, stride, step.is(Kind::field) ? access.offset : 0, region));
  if (!is_settled && builder_.is_invariant(data)) builder_.hoisting->trusts_pointers = false;
  const Value writable =
      whole.writable.id == whole.size.id ? size : arithmetic_.binary(Op::minimum, size, whole.writable);
  write_reference(step.result, {{data}, size, writable});
}

bool Lifter::copy_inline(const Reference& target, const std::optional<Reference>& source) {
  const std::int32_t size = target.size.range.low;
  constexpr auto word = static_cast<std::int32_t>(engine::number_size);
  if (!target.size.range.is_exact() || size % word != 0 ||
      size > (source ? largest_inline_copy : largest_inline_clear) || (source && source->size.range.low < size)) {
    return false;
  }
  const auto part = [&](const Reference& whole, std::int32_t offset) {
    return arithmetic_.address(whole.data.id, {}, 0, offset, region_of(whole));
  };
  // The two may overlap, so all is read before anything is written.
  std::vector<Value> words;
  for (std::int32_t offset = 0; offset < size; offset += word)
    words.push_back(source ? builder_.load(part(*source, offset), {}) : builder_.constant(0));
  for (std::int32_t offset = 0; offset < size; offset += word) store(part(target, offset), {}, words[offset / word]);
  return true;
}

void Lifter::lift_copy(const Operation& step) {
  const Reference target =
      step.base.is(Operand::Kind::none) ? fixed_reference(step.access, Op::frame) : read_reference(step.base);
  const auto source = step.is(Kind::copy) ? std::optional(read_reference(step.left)) : std::nullopt;
  require({{Test::less_equal}, target.size, target.writable});
  afford(arithmetic_.binary(Op::divide, target.size, engine::bytes_per_unit_of_fuel));
  if (copy_inline(target, source)) return;

  const Id context = builder_.held(Op::context);
  const auto pass = [&](std::size_t offset, Value data, Value size) {
    store_at(context, offset + offsetof(engine::Reference, data), data);
    store_at(context, offset + offsetof(engine::Reference, size), size);
  };
  pass(offsetof(Context, target), target.data, target.size);
  pass(offsetof(Context, source), source.value_or(target).data, source ? source->size : builder_.constant(0));
  invoke(reinterpret_cast<const void*>(&copy_bytes), context);
  builder_.clobber(region_of(target));
  variables_.note_write(region_of(target));
}

}  // namespace mote::jit
