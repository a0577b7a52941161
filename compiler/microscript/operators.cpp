// Operators on numbers whose type may be known only when the script runs.
#include <algorithm>

#include "compiler/microscript/translation.hpp"

namespace mote::microscript {
namespace {

using enum Opcode;

struct Operator {
  std::string_view sign;
  Opcode on_integers;
  Opcode on_reals = end;
};

constexpr Operator operators[] = {{"+", add, float_add},
                                  {"-", subtract, float_subtract},
                                  {"*", multiply, float_multiply},
                                  {"/", divide, float_divide},
                                  {"%", remainder},
                                  {"==", equal, float_equal},
                                  {"!=", not_equal, float_not_equal},
                                  {"<", less, float_less},
                                  {"<=", less_equal, float_less_equal},
                                  {">", greater, float_greater},
                                  {">=", greater_equal, float_greater_equal},
                                  {"&", bit_and},
                                  {"|", bit_or},
                                  {"^", bit_xor},
                                  {"<<", shift_left},
                                  {">>", shift_right}};

/// Below this, an integer compares with any other as their floats do.
constexpr std::int32_t least_inexact = 1 << 24;

bool is_exact_constant(const Value& value) {
  const auto known = value.type == Type::integer ? value.code->constant() : std::nullopt;
  return known && *known > -least_inexact && *known < least_inexact;
}

/// Of two numbers of one type. A division by zero gives zero.
Code apply(Context& context, const Operator& operation, Code left, Code right) {
  ir::Builder& builder = context.builder;
  const Opcode opcode = left->type == float_type ? operation.on_reals : operation.on_integers;
  if (opcode == end) return context.call("microscript.remainder", {left, right});
  if (!is_division(opcode) || (right->constant() && builder.truth(right)->constant() == 1))
    return builder.binary(opcode, left, right);
  Steps steps;
  left = context.settle(Context::plain(left), steps, right).code;
  right = context.settle(Context::plain(right), steps).code;
  return context.after(steps,
                       builder.choice(right, builder.binary(opcode, left, right), builder.constant(left->type, 0)));
}

/// After the steps, one of two numbers: a float if the tag is set, and else an integer.
Value by_tag(Context& context, const Steps& steps, Code is_real, Code real, Code whole) {
  Value result = choose(context, is_real, Context::plain(real), Context::plain(whole));
  result.code = context.after(steps, result.code);
  return result;
}

Code magnitude(Context& context, Code number) {
  ir::Builder& builder = context.builder;
  Steps steps;
  const Value kept = context.settle(Context::plain(number), steps);
  const Code is_negative = binary_operation(context, "<", kept, Context::plain(builder.integer(0))).code;
  return context.after(steps, builder.choice(is_negative, unary_operation(context, "-", kept).code, kept.code));
}

}  // namespace

Value choose(Context& context, Code condition, const Value& then, const Value& otherwise) {
  if ((then.type | otherwise.type) != Type::either)
    return Context::plain(context.builder.choice(condition, then.code, otherwise.code));
  const Place place = context.temporary(Type::either);
  Value result = context.read(place);
  const Code first = context.write(place, then);
  result.code = context.builder.choice(condition, first, context.write(place, otherwise));
  return result;
}

Value absolute(Context& context, const Value& operand) {
  if (!operand.is_tagged()) return Context::plain(magnitude(context, operand.code));
  const Code real = magnitude(context, operand.real);
  return by_tag(context, {operand.code}, operand.is_real, real, magnitude(context, operand.whole));
}

Value unary_operation(Context& context, std::string_view sign, const Value& operand) {
  ir::Builder& builder = context.builder;
  if (sign == "not")
    return Context::plain(builder.negation(operand.is_tagged() ? context.as_real(operand) : operand.code));
  if (sign == "~") return Context::plain(builder.binary(bit_xor, context.as_integer(operand), builder.integer(-1)));
  const auto negate = [&](Code number) {
    return number->type == float_type ? builder.unary(float_negate, number)
                                      : builder.binary(subtract, builder.integer(0), number);
  };
  if (!operand.is_tagged()) return Context::plain(negate(operand.code));
  return by_tag(context, {operand.code}, operand.is_real, negate(operand.real), negate(operand.whole));
}

Value binary_operation(Context& context, std::string_view sign, const Value& left, const Value& right) {
  ir::Builder& builder = context.builder;
  if (sign == "and" || sign == "or" || sign == "xor") {
    const Code first = context.as_truth(left);
    const Code second = context.as_truth(right);
    if (sign == "xor") return Context::plain(builder.binary(not_equal, first, second));
    return Context::plain(sign == "and" ? builder.choice(first, second, builder.integer(0))
                                        : builder.choice(first, builder.integer(1), second));
  }

  const Operator& operation = *std::ranges::find(operators, sign, &Operator::sign);
  const bool compares = is_comparison(operation.on_integers);
  const Type type = compares || is_arithmetic(sign) ? arithmetic_type(left.type, right.type) : Type::integer;
  if (type == Type::integer) {
    const Code first = context.as_integer(left);
    return Context::plain(apply(context, operation, first, context.as_integer(right)));
  }
  if (type == Type::real || (compares && (is_exact_constant(left) || is_exact_constant(right))))
    return Context::plain(apply(context, operation, context.as_real(left), context.as_real(right)));

  Steps steps;
  const Value first = context.tagged(context.settle(left, steps, right.code));
  const Value second = context.tagged(context.settle(right, steps));
  const Code is_real = builder.binary(bit_or, first.is_real, second.is_real);
  const Code real = apply(context, operation, first.real, second.real);
  const Code whole = apply(context, operation, first.whole, second.whole);
  return by_tag(context, steps, is_real, real, whole);
}

}  // namespace mote::microscript
