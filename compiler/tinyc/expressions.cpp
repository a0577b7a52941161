#include "compiler/tinyc/expressions.hpp"

#include "compiler/tinyc/declarators.hpp"
#include "compiler/tinyc/queries.hpp"

namespace mote::tinyc {
namespace {

using Kind = Expression::Kind;

void warn_if_outside(Context& context, Code index, std::uint64_t count, Position position) {
  const auto known = index->constant();
  if (known && count > 0 && static_cast<std::uint32_t>(*known) >= count) {
    context.warn(position, concat("index ", *known, " is out of range for an array of ", counted(count, "element")));
  }
}

/// `m[y][x]` is one index into the whole of `m`, so that only the flat offset is checked.
Value evaluate_index(Context& context, const Expression& expression) {
  ir::Builder& builder = context.builder;
  const Value array = evaluate(context, *expression.operands[0]);
  if (!array.is(Type::Kind::array))
    context.reject(expression.position, "only an array can be indexed, but this is ", describe(array));
  Code index = read_integer(context, evaluate(context, *expression.operands[1]), "an index");
  context.move_to(expression.position);

  const Type& item = *array.type->item;
  Code whole = array.code;
  Code lenient = array.lenient;
  std::uint64_t count = array.type->count;
  if (array.rows) {
    index = builder.binary(
        Opcode::add, builder.binary(Opcode::multiply, whole->operands[1], builder.integer(array.type->count)), index);
    whole = whole->operands[0];
    lenient = lenient != nullptr ? lenient->operands[0] : nullptr;
    count *= *array.rows;
  }
  warn_if_outside(context, index, count, expression.operands[1]->position);

  Value element{.type = &item,
                .form = Value::Form::memory,
                .is_assignable = array.is_assignable,
                .is_in_frame = array.is_in_frame,
                .owner = array.owner};
  element.code = builder.index(Opcode::element, whole, index, item.size);
  if (lenient != nullptr) element.lenient = builder.index(Opcode::element_or_empty, lenient, index, item.size);
  if (item.is(Type::Kind::array)) element.rows = array.type->count;
  return element;
}

Value evaluate_member(Context& context, const Expression& expression) {
  const Value whole = evaluate(context, *expression.operands[0]);
  if (!whole.is(Type::Kind::structure))
    context.reject(expression.position, "only a struct has fields, but this is ", describe(whole));
  context.move_to(expression.position);
  if (const auto found = whole.type->field_numbers.find(expression.name); found != whole.type->field_numbers.end()) {
    const Type::Field& field = whole.type->fields[found->second];
    return part_of(context, whole, *field.type, field.offset);
  }
  if (context.program.syntax.doubtful_names.contains(expression.name)) throw Rejected{};
  NearestName nearest(expression.name);
  for (const Type::Field& field : whole.type->fields) nearest.consider(field.name);
  context.reject(expression.position, "'", whole.type->name, "' has no field '", expression.name, "'", nearest.hint());
}

Value evaluate_size_of(Context& context, const Expression& expression) {
  const Type& type = expression.type != nullptr ? named_type(context, *expression.type)
                                                : *evaluate(context, *expression.operands[0]).type;
  if (type.is(Type::Kind::nothing)) context.reject(expression.position, "void has no size");
  if (type.bytes == 0) {
    context.reject(expression.position,
                   "the size of this array is known only at run time; for a parameter, pass the size too");
  }
  const bool counts_cells = expression.type != nullptr && expression.type->is_bare && type.is(Type::Kind::structure);
  return computed(context.types.integer(),
                  context.builder.integer(static_cast<std::int32_t>(counts_cells ? type.cells : type.bytes)));
}

Value evaluate_comma(Context& context, const Expression& expression) {
  std::vector<Code> steps;
  for (const Expression* operand : std::span(expression.operands).first(expression.operands.size() - 1)) {
    steps.push_back(execute(context, *operand));
  }
  const Value last = evaluate(context, *expression.operands.back());
  steps.push_back(last.type->is_scalar() ? read_scalar(context, last) : last.code);
  const Code code = context.builder.sequence(steps);
  return last.type->is_scalar() || last.is(Type::Kind::nothing) ? computed(*last.type, code)
                                                                : in_memory(*last.type, code);
}

Value evaluate_binary(Context& context, const Expression& expression) {
  const Value left = evaluate(context, *expression.operands[0]);
  return apply_binary(context, expression, left, evaluate(context, *expression.operands[1]));
}

Value evaluate_literal(Context& context, const Expression& expression) {
  if (expression.is(Kind::string)) return literal_value(context, expand_queries(context, expression));
  const Type& type = context.types.number(expression.number.is_float ? MOTE_FLOAT : MOTE_INT);
  return computed(type, context.builder.constant(type.value_type(), expression.number.bits));
}

Value evaluate_kind(Context& context, const Expression& expression) {
  switch (expression.kind) {
    case Kind::number:
    case Kind::string: return evaluate_literal(context, expression);
    case Kind::name: return evaluate_name(context, expression);
    case Kind::call: return evaluate_call(context, expression);
    case Kind::index: return evaluate_index(context, expression);
    case Kind::member: return evaluate_member(context, expression);
    case Kind::cast: return evaluate_cast(context, expression);
    case Kind::size_of: return evaluate_size_of(context, expression);
    case Kind::step:
    case Kind::step_afterwards:
    case Kind::assignment: return evaluate_assignment(context, expression, true);
    case Kind::binary: return evaluate_binary(context, expression);
    case Kind::conjunction:
    case Kind::disjunction: return evaluate_logical(context, expression);
    case Kind::conditional: return evaluate_conditional(context, expression);
    case Kind::comma: return evaluate_comma(context, expression);
    case Kind::address:
      context.reject(expression.position, "TinyC has no pointers; a '&' parameter takes the variable itself");
    default: return evaluate_unary(context, expression);
  }
}

}  // namespace

Value evaluate(Context& context, const Expression& expression) {
  const Nesting nesting(context.program.depth, limits::operations, context.program.diagnostics,
                        (context.expansion.use != nullptr ? *context.expansion.use : expression).position,
                        "the operations of this expression");
  context.move_to(expression.position);
  Value value = evaluate_kind(context, expression);
  value.position = expression.position;
  context.move_to(expression.position);
  return value;
}

Code execute(Context& context, const Expression& expression) {
  if (expression.is(Kind::assignment) || expression.is(Kind::step) || expression.is(Kind::step_afterwards)) {
    return evaluate_assignment(context, expression, false).code;
  }
  if (expression.is(Kind::comma)) {
    std::vector<Code> steps;
    for (const Expression* operand : expression.operands) steps.push_back(execute(context, *operand));
    return context.builder.sequence(steps);
  }
  const Value value = evaluate(context, expression);
  const Code code = value.type->is_scalar() ? read_scalar(context, value) : value.code;
  if (!code->has_effects && !value.is(Type::Kind::nothing) && (value.is(Type::Kind::function) || !code->constant())) {
    const char* advice = value.is(Type::Kind::function) ? "; to call the function, write () after it" : "";
    context.warn(expression.position,
                 concat("this has no effect", code->is(Opcode::equal) ? "; did you mean '='?" : advice));
  }
  return context.builder.discard(code);
}

Code evaluate_condition(Context& context, const Expression& expression) {
  if (expression.is(Kind::assignment) && expression.operation == nullptr && !expression.is_bracketed) {
    context.warn(expression.position, "'=' assigns; to compare write '==', or else put the assignment in brackets");
  }
  const Value value = evaluate(context, expression);
  const Code condition = read_scalar(context, value);
  if (value.is(Type::Kind::function) && condition->constant()) {
    context.warn(expression.position, "a function's name is always true; to call it, write () after it");
  }
  return condition;
}

}  // namespace mote::tinyc
