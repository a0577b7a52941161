#include "jit/lift/arithmetic.hpp"

#include <bit>
#include <cmath>
#include <cstdlib>

#include "jit/graph/bounds.hpp"
#include "kernel/bytecode/arithmetic.hpp"

namespace mote::jit {
namespace {

/// Both processors can shift an index by this much as they add it.
constexpr int largest_index_shift = 3;

bool commutes(Op op) {
  return op == Op::add || op == Op::multiply || (op >= Op::bit_and && op <= Op::bit_xor) || op == Op::minimum ||
         op == Op::maximum;
}

bool is_power_of_two(std::int32_t value) { return value > 0 && std::has_single_bit(static_cast<std::uint32_t>(value)); }
std::int32_t log2(std::int32_t value) { return std::countr_zero(static_cast<std::uint32_t>(value)); }
bool fits(std::int64_t displacement) { return std::abs(displacement) <= INT32_MAX; }

std::optional<Opcode> bit_opcode(Op op) {
  switch (op) {
    case Op::bit_and: return Opcode::bit_and;
    case Op::bit_or: return Opcode::bit_or;
    case Op::bit_xor: return Opcode::bit_xor;
    default: return std::nullopt;
  }
}

}  // namespace

Condition Condition::of(Opcode opcode, Value left, Value right) {
  switch (opcode) {
    case Opcode::bit_and: return {{Test::overlaps}, left, right};
    case Opcode::equal:
    case Opcode::float_equal: return {{Test::equal}, left, right};
    case Opcode::not_equal:
    case Opcode::float_not_equal: return {{Test::equal, false}, left, right};
    case Opcode::less:
    case Opcode::float_less: return {{Test::less}, left, right};
    case Opcode::less_equal:
    case Opcode::float_less_equal: return {{Test::less_equal}, left, right};
    case Opcode::greater:
    case Opcode::float_greater: return {{Test::less}, right, left};
    default: return {{Test::less_equal}, right, left};
  }
}

Value Arithmetic::plain(Op op, Value left, Value right) {
  Node node{.op = op, .type = builder_.type_of(left), .inputs = {left.id, right.id}};
  if (node.type == Type::integer)
    node.range = range_of(op, builder_.node(left.id).range, builder_.node(right.id).range);
  return builder_.compute(node);
}

Value Arithmetic::binary(Op op, Value left, Value right) {
  if (builder_.type_of(left) == Type::real) {
    // The reciprocal of a power of two is exact, so the product rounds as the quotient would.
    const Node& divisor = builder_.node(right.id);
    const auto number = std::bit_cast<float>(static_cast<std::int32_t>(divisor.number));
    int exponent = 0;
    if (op == Op::divide && divisor.is(Op::constant) && std::frexp(number, &exponent) == 0.5F &&
        std::abs(exponent) < 100)
      return plain(Op::multiply, left, builder_.constant(std::bit_cast<std::int32_t>(1 / number), Type::real));
    return plain(op, left, right);
  }
  const Range range = range_of(op, left.range, right.range);
  if (range.is_exact()) return builder_.constant(range.low);
  if (commutes(op) && left.range.is_exact()) std::swap(left, right);
  if (op == Op::minimum && (left.id == right.id || left.range.high <= right.range.low)) return left;
  if (op == Op::minimum && right.range.high <= left.range.low) return right;

  std::optional<Value> result;
  if (right.range.is_exact()) {
    result = by_constant(op, left, right.range.low);
    right = builder_.constant(right.range.low);
  }
  if (!result) result = plain(op, left, right);
  return {result->id, result->range.meet(range)};
}

std::optional<Value> Arithmetic::by_constant(Op op, Value left, std::int32_t right) {
  const Node source = builder_.node(left.id);
  if (const auto opcode = bit_opcode(op); opcode && left.range.is_exact())
    return builder_.constant(compute(*opcode, left.range.low, right));
  switch (op) {
    case Op::subtract: return binary(Op::add, left, compute(Opcode::subtract, 0, right));
    case Op::add:
    case Op::bit_or:
    case Op::bit_xor:
    case Op::shift_left:
    case Op::shift_right: return right == 0 ? std::optional(left) : std::nullopt;
    case Op::bit_and:
      if (left.range.is_natural() && left.range.high <= right && (right & (right + 1LL)) == 0) return left;
      return std::nullopt;
    case Op::multiply:
      if (source.is(Op::multiply) && builder_.node(source.inputs[1]).is(Op::constant)) {
        return binary(Op::multiply, builder_.value_of(source.inputs[0]),
                      compute(Opcode::multiply, builder_.node(source.inputs[1]).range.low, right));
      }
      return is_power_of_two(right) ? std::optional(binary(Op::shift_left, left, log2(right))) : std::nullopt;
    case Op::divide: return right > 0 ? std::optional(quotient(left, right)) : std::nullopt;
    case Op::remainder:
      if (right <= 0) return std::nullopt;
      if (left.range.is_natural() && left.range.high < right) return left;
      if (left.range.is_natural() && is_power_of_two(right)) return binary(Op::bit_and, left, right - 1);
      return binary(Op::subtract, left, binary(Op::multiply, quotient(left, right), right));
    default: return std::nullopt;
  }
}

/// See Granlund and Montgomery, "Division by invariant integers using multiplication", section 5.
Value Arithmetic::quotient(Value dividend, std::int32_t divisor) {
  const Value sign = binary(Op::shift_right, dividend, 31);
  if (is_power_of_two(divisor))
    return binary(Op::shift_right, binary(Op::add, dividend, binary(Op::bit_and, sign, divisor - 1)), log2(divisor));
  const int shift = 31 + static_cast<int>(std::bit_width(static_cast<std::uint32_t>(divisor - 1)));
  const Value scaled = builder_.compute({.op = Op::scale,
                                         .type = Type::integer,
                                         .inputs = {dividend.id},
                                         .number = (std::int64_t{1} << shift) / divisor + 1,
                                         .shift = static_cast<std::uint8_t>(shift)});
  return binary(Op::subtract, scaled, sign);
}

Value Arithmetic::unary(Op op, Value value) {
  const Node source = builder_.node(value.id);
  const bool converts = op == Op::to_real || op == Op::to_integer || op == Op::reinterpret;
  const Type other = source.type == Type::real ? Type::integer : Type::real;
  const Type type = converts ? other : source.type;
  if (converts && source.is(Op::constant)) {
    const auto bits = static_cast<std::int32_t>(source.number);
    if (op == Op::reinterpret) return builder_.constant(bits, type);
    return builder_.constant(fold(op == Op::to_real ? Opcode::int_to_float : Opcode::float_to_int, bits), type);
  }
  if (op == Op::reinterpret && source.is(Op::reinterpret)) return builder_.value_of(source.inputs[0]);
  if (op != Op::absolute || type != Type::integer)
    return builder_.compute({.op = op, .type = type, .inputs = {value.id}});
  if (value.range.is_natural()) return value;
  const Node node{.op = op, .type = type, .inputs = {value.id}, .range = range_of(op, source.range, {})};
  return {builder_.compute(node).id, range_of(op, value.range, {})};
}

std::optional<bool> Arithmetic::decide(const Condition& condition) const {
  const auto& [test, left, right] = condition;
  const Node& one = builder_.node(left.id);
  const Node& other = builder_.node(right.id);
  if (one.type == Type::real && one.is(Op::constant) && other.is(Op::constant)) {
    constexpr std::array opcodes{Opcode::float_equal, Opcode::float_less, Opcode::float_less_equal};
    return (fold(opcodes.at(test.relation), static_cast<std::int32_t>(one.number),
                 static_cast<std::int32_t>(other.number)) == 1) == test.holds;
  }
  if (one.type != Type::integer) return std::nullopt;
  if (left.id == right.id && test.relation != Test::overlaps)
    return (test.relation == Test::equal || test.relation == Test::less_equal) == test.holds;
  return jit::decide(test, left.range, right.range);
}

Condition Arithmetic::simplified(Condition condition) const {
  const Node& source = builder_.node(condition.left.id);
  if (condition.test.relation != Test::equal || condition.right.range != Range::exactly(0) ||
      !(source.is(Op::compare) || source.is(Op::bit_and))) {
    return condition;
  }
  const Test test = source.is(Op::compare) ? source.test : Test{Test::overlaps};
  return {condition.test.holds ? test.negated() : test, builder_.value_of(source.inputs[0]),
          builder_.value_of(source.inputs[1])};
}

Value Arithmetic::compare(const Condition& condition) {
  if (const auto outcome = decide(condition)) return builder_.constant(*outcome ? 1 : 0);
  Node node = simplified(condition).node(Op::compare);
  node.type = Type::integer;
  node.range = {0, 1};
  return builder_.compute(node);
}

Address Arithmetic::address(Id pointer, Value index, std::uint32_t stride, std::int64_t offset, const Region& region) {
  Address result{pointer, offset, region};
  if (stride != 0) add_index(result, index, stride);
  unfold_base(result);
  return result;
}

void Arithmetic::add_index(Address& address, Value index, std::uint32_t stride) {
  const std::int64_t bytes = stride;
  if (builder_.node(index.id).is(Op::constant) && fits(address.displacement + index.range.low * bytes)) {
    address.displacement += index.range.low * bytes;
    return;
  }
  // What never changes in a loop can move to the base, if neither part is negative.
  if (const Node sum = builder_.node(index.id);
      sum.is(Op::add) && !builder_.is_invariant(index.id) && builder_.is_invariant(address.base)) {
    const std::size_t side = builder_.is_invariant(sum.inputs[0]) ? 0 : 1;
    const Value fixed = builder_.value_of(sum.inputs.at(side));
    const Value moving = builder_.value_of(sum.inputs.at(1 - side));
    if (builder_.is_invariant(fixed.id) && !fixed.range.is_exact() && fixed.range.is_natural() &&
        moving.range.is_natural()) {
      address.base = builder_.pointer_to(this->address(address.base, fixed, stride, 0, address.region));
      index = moving;
    }
  }
  address.shift = static_cast<std::uint8_t>(std::min(std::countr_zero(stride), largest_index_shift));
  // The access may move out of a loop, where only the node's own range holds.
  address.index =
      binary(Op::multiply, builder_.value_of(index.id), static_cast<std::int32_t>(stride >> address.shift)).id;
}

void Arithmetic::unfold_base(Address& address) {
  const Node base = builder_.node(address.base);
  if (!base.is(Op::address) || !fits(address.displacement + base.number)) return;
  const Id inner_index = base.inputs[1];
  if (inner_index == 0 || address.index == 0) {
    address.base = base.inputs[0];
    address.displacement += base.number;
    if (inner_index == 0) return;
  } else if (builder_.is_invariant(address.index) && builder_.is_invariant(base.inputs[0]) &&
             !builder_.is_invariant(inner_index)) {
    // A loop walks down a column, so it is the column's address that stays the same.
    address.base = builder_.pointer_to({base.inputs[0], base.number, address.region, address.index, address.shift});
  } else {
    return;
  }
  address.index = inner_index;
  address.shift = base.shift;
}

}  // namespace mote::jit
