// Values, operators and conditions.
#include <array>
#include <bit>
#include <limits>

#include "compiler/scripter/translation.hpp"

namespace mote::scripter {
namespace {

using Kind = Expression::Kind;

struct Operation {
  std::string_view sign;
  Opcode on_integers;
  Opcode on_numbers = Opcode::end;
  const char* builtin = nullptr;  // in place of that
};

constexpr auto operations = std::to_array<Operation>({
    {"+", Opcode::add, Opcode::float_add},
    {"-", Opcode::subtract, Opcode::float_subtract},
    {"*", Opcode::multiply, Opcode::float_multiply},
    {"/", Opcode::divide, Opcode::float_divide},
    {"%", Opcode::remainder, Opcode::end, "scripter.%"},
    {"&", Opcode::bit_and, Opcode::end, "scripter.&"},
    {"|", Opcode::bit_or, Opcode::end, "scripter.|"},
    {"^", Opcode::bit_xor, Opcode::end, "scripter.^"},
    {"<<", Opcode::shift_left, Opcode::end, "scripter.<<"},
    {">>", Opcode::shift_right, Opcode::end, "scripter.>>"},
    {"==", Opcode::equal, Opcode::float_equal},
    {"!=", Opcode::not_equal, Opcode::float_not_equal},
    {"<", Opcode::less, Opcode::float_less},
    {"<=", Opcode::less_equal, Opcode::float_less_equal},
    {">", Opcode::greater, Opcode::float_greater},
    {">=", Opcode::greater_equal, Opcode::float_greater_equal},
});

const Operation& operation_of(std::string_view sign) { return *std::ranges::find(operations, sign, &Operation::sign); }

Value scalar(Context& context, Value value) {
  return value.type == Type::array ? convert(context, value, Type::number) : value;
}

/// The instructions fault on a divisor of zero. Here a number then gives infinity or NaN, and an integer 0.
Code divide(Context& context, Opcode opcode, Code left, Code right) {
  ir::Builder& builder = context.builder;
  if (const auto bits = right->constant(); bits && *bits != 0 && *bits != INT32_MIN)
    return builder.binary(opcode, left, right);
  std::vector<Code> steps;
  left = context.keep(left, steps);
  right = context.keep(right, steps);
  const Code otherwise =
      opcode == Opcode::float_divide
          ? builder.binary(Opcode::float_multiply, left, context.real(std::numeric_limits<float>::infinity()))
          : builder.integer(0);
  return context.after(steps, builder.choice(right, builder.binary(opcode, left, right), otherwise));
}

Value translate_literal(Context& context, const Expression& literal) {
  if (literal.text.size() <= context.string_size || context.arguments != nullptr) return context.literal(literal.text);
  context.warn(literal.position,
               concat("this string is cut to ", context.string_size, " bytes",
                      context.string_size < Script::longest_string ? "; give '>D' a larger size" : ""));
  return context.literal(literal.text.substr(0, context.string_size));
}

Value translate_unknown(Context& context, const Expression& use, Type wanted) {
  if (const auto member = find_member(context, use)) {
    const auto& [name, index] = *member;
    context.presences.push_back(call(context, "scripter.has_member", {name, index}).code);
    return wanted == Type::text ? call(context, "scripter.member_text", {name, index}, context.string_size)
                                : call(context, "scripter.member", {name, index});
  }
  if (context.program.is_descriptor && (use.text == "rxpin" || use.text == "txpin" || use.text == "smlf"))
    return call(context, "sml.placeholder", {context.literal(use.text)});
  if (use.is(Kind::call)) {
    context.warn(use.position, concat("there is no function '", use.text, "' that takes these arguments"));
  } else if (context.program.variables.find(use.text) != nullptr) {
    context.warn(use.position, concat("'", use.text, "' is no array"));
  } else {
    context.warn(use.position, concat("'", use.text, "' is not declared", context.program.variables.hint(use.text)));
  }
  return context.nothing(wanted);
}

Value translate_name(Context& context, const Expression& use, Type wanted) {
  const bool may_be_declared = context.arguments == nullptr && !use.is(Kind::call);
  const Variable* variable = may_be_declared ? context.program.variables.find(use.text) : nullptr;
  if (variable != nullptr && use.is(Kind::name)) return read_variable(context, *variable);
  if (variable != nullptr && variable->kind == Variable::Kind::array)
    return read_element(context, *variable, use.operands[0]);
  if (use.is(Kind::element) && (use.text == "chg" || use.text == "diff" || use.text == "upd"))
    return read_flag(context, use);
  const auto special = translate_special(context, use);
  return special ? *special : translate_unknown(context, use, wanted);
}

Value translate_placeholder(Context& context, const Expression& inner, Type wanted) {
  if (!inner.is(Kind::name) || context.program.variables.find(inner.text) != nullptr ||
      is_special(context.program, inner))
    return translate(context, inner, wanted);
  return call(context, "sml.placeholder", {context.literal(inner.text)});
}

Value translate_arithmetic(Context& context, const Expression& expression, Type wanted) {
  const Value left = translate(context, expression.operands[0], expression.text == "+" ? wanted : Type::number);
  const Value right = translate(context, expression.operands[1], left.type);
  return arithmetic(context, expression.text, left, right, expression.position);
}

Code translate_comparison(Context& context, const Expression& comparison) {
  const Expression& second = comparison.operands[1];
  const Variable* variable = second.is(Kind::name) ? context.program.variables.find(second.text) : nullptr;
  const bool meets_text = second.is(Kind::text) || (variable != nullptr && variable->kind == Variable::Kind::text);
  const Value left = translate(context, comparison.operands[0], meets_text ? Type::text : Type::number);
  const Value right = translate(context, second, left.type);
  ir::Builder& builder = context.builder;
  const bool orders_texts = left.type == Type::text && comparison.text != "==" && comparison.text != "!=";
  if (!orders_texts && comparison.text != "=") return compare(context, comparison.text, left, right);
  if (orders_texts)
    context.warn(comparison.position, "strings are compared with '==' and '!=' only, so this is never true");
  return builder.sequence({builder.discard(left.code), builder.discard(right.code), builder.integer(0)});
}

}  // namespace

Value translate(Context& context, const Expression& expression, Type wanted) {
  switch (expression.kind) {
    case Kind::number: return context.number(expression.number);
    case Kind::integer: return context.integer(expression.integer);
    case Kind::text: return translate_literal(context, expression);
    case Kind::name:
    case Kind::element:
    case Kind::call: return translate_name(context, expression, wanted);
    case Kind::subroutine: return call_subroutine(context, expression, wanted);
    case Kind::arithmetic: return translate_arithmetic(context, expression, wanted);
    case Kind::formatted:
    case Kind::line: return expand(context, expression);
    case Kind::placeholder: return translate_placeholder(context, expression.operands[0], wanted);
    case Kind::parameter: return context.arguments->at(expression.integer);
    case Kind::comparison:
    case Kind::logic: return convert(context, {Type::integer, translate_condition(context, expression)}, Type::number);
    case Kind::test: return context.warn(expression.position, "only 'mp' takes such a test"), context.nothing(wanted);
    case Kind::negation: break;
  }
  const Value value = translate(context, expression.operands[0]);
  if (value.type == Type::integer) return arithmetic(context, "-", context.integer(0), value, expression.position);
  return {Type::number, context.builder.unary(Opcode::float_negate, convert(context, value, Type::number).code)};
}

Value convert(Context& context, Value value, Type type) {
  if (value.type == type) return value;
  if (value.type == Type::array) {
    const Variable& array = *value.variable;
    value = array.total ? arithmetic(context, "/", {Type::number, context.read(*array.total, MOTE_FLOAT)},
                                     context.number(static_cast<float>(array.length)), {})
                        : call(context, "scripter.median", {value});
    return convert(context, value, type);
  }
  if (type == Type::text) return call(context, "scripter.text", {value}, context.string_size);
  if (value.type == Type::text) value = call(context, "scripter.number", {value});
  return {type, context.builder.convert(value.code, type == Type::integer ? int_type : float_type)};
}

Value arithmetic(Context& context, std::string_view sign, Value left, Value right, Position position) {
  left = scalar(context, left);
  if (left.type == Type::text && sign == "+")
    return concatenate(context, std::array{left, convert(context, right, Type::text)}, context.string_size);
  if (left.type == Type::text) {
    context.warn(position, concat("strings have no '", sign, "', so this one counts as a number"));
    left = convert(context, left, Type::number);
  }
  right = convert(context, right, left.type);
  const Operation& operation = operation_of(sign);
  const Opcode opcode = left.type == Type::integer ? operation.on_integers : operation.on_numbers;
  if (opcode == Opcode::end) return call(context, operation.builtin, {left, right});
  return {left.type, is_division(opcode) ? divide(context, opcode, left.code, right.code)
                                         : context.builder.binary(opcode, left.code, right.code)};
}

Code compare(Context& context, std::string_view sign, Value left, Value right) {
  left = scalar(context, left);
  right = convert(context, right, left.type);
  if (left.type == Type::text) {
    // The right side may change the string on the left.
    if (left.variable != nullptr && right.code->has_effects)
      left = concatenate(context, {&left, 1}, context.string_size);
    left = call(context, "scripter.differ", {left, right});
    right = context.integer(0);
  }
  const Operation& operation = operation_of(sign);
  return context.builder.binary(left.type == Type::integer ? operation.on_integers : operation.on_numbers, left.code,
                                right.code);
}

Code translate_condition(Context& context, const Expression& condition) {
  ir::Builder& builder = context.builder;
  if (condition.is(Kind::comparison)) return translate_comparison(context, condition);
  if (!condition.is(Kind::logic)) {
    context.warn(condition.position, "a value alone is never true; compare it, as in 'a>0'");
    return builder.sequence({builder.discard(translate(context, condition).code), builder.integer(0)});
  }
  const Code left = translate_condition(context, condition.operands[0]);
  const Code right = translate_condition(context, condition.operands[1]);
  const bool is_and = condition.text == "and";
  // Both sides are always evaluated, which shows only if the right one has effects.
  if (right->has_effects) return builder.binary(is_and ? Opcode::bit_and : Opcode::bit_or, left, right);
  return is_and ? builder.choice(left, right, builder.integer(0)) : builder.choice(left, builder.integer(1), right);
}

}  // namespace mote::scripter
