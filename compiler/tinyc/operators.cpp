// The operators that compute, without assigning.
#include "compiler/tinyc/declarators.hpp"
#include "compiler/tinyc/expressions.hpp"
#include "compiler/tinyc/texts.hpp"

namespace mote::tinyc {
namespace {

using Kind = Type::Kind;

Value number_value(Context& context, Code code) { return computed(context.types.number(code->type.element), code); }

/// `array + n`: the rest from element n. Offsets add up first, so that `array + n - 1` is what it is in C.
Value offset_array(Context& context, const Value& array, Opcode direction, const Value& offset, bool offset_leads) {
  ir::Builder& builder = context.builder;
  Code distance = read_integer(context, offset, "an offset into an array");
  Code lead = nullptr;
  if (offset_leads && (distance->has_effects || array.code->has_effects)) {
    const ir::LocalId saved = context.temporaries.take(int_type);
    lead = builder.set_local(saved, distance);
    distance = builder.get_local(saved);
  }
  const Type& item = *array.type->item;
  const auto advance = [&](Code reference) {
    const bool adds_up = reference->is(Opcode::slice);
    const Code position =
        adds_up || direction == Opcode::subtract
            ? builder.binary(direction, adds_up ? reference->operands[1] : builder.integer(0), distance)
            : distance;
    const Code rest = builder.index(Opcode::slice, adds_up ? reference->operands[0] : reference, position, item.size);
    return lead != nullptr ? builder.sequence({lead, rest}) : rest;
  };
  return {.type = &context.types.array(item, 0),
          .form = Value::Form::memory,
          .code = advance(array.code),
          .lenient = array.lenient != nullptr ? advance(array.lenient) : nullptr,
          .is_assignable = array.is_assignable,
          .is_in_frame = array.is_in_frame,
          .owner = array.owner,
          .capacity = array.most_elements()};
}

Value apply_to_arrays(Context& context, const Expression& expression, const Value& left, const Value& right) {
  const Opcode opcode = expression.operation->on_ints;
  if (opcode == Opcode::add && left.is(Kind::array) && right.is(Kind::array)) return join_texts(context, left, right);
  if (opcode == Opcode::add && left.is(Kind::number)) return offset_array(context, right, opcode, left, true);
  if ((opcode == Opcode::add || opcode == Opcode::subtract) && right.is(Kind::number))
    return offset_array(context, left, opcode, right, false);
  if (is_comparison(opcode) && left.type->holds_text() && right.type->holds_text()) {
    context.reject(expression.position, "'", expression.operation->text,
                   "' does not compare strings; write 'strcmp(a, b) ", expression.operation->text, " 0'");
  }
  return number_value(context, read_number(context, left.is(Kind::array) ? left : right));
}

Value choose_array(Context& context, Code condition, Value then, Value otherwise) {
  auto arms = std::make_shared<Value::Arms>(Value::Arms{condition, then, otherwise});
  const auto fits_other = [&] {
    const Type& first = then.type->innermost();
    const Type& second = otherwise.type->innermost();
    return &first == &second ||
           (first.is(Kind::number) && second.is(Kind::number) && first.size == 1 && second.size == 1);
  };
  if (!fits_other() && then.type->holds_text() && otherwise.type->holds_text()) {
    for (Value* arm : {&then, &otherwise}) {
      if (arm->type->element == MOTE_INT) *arm = copy_of_text(context, *arm);
    }
  }
  if (!fits_other())
    context.reject(otherwise.position, "the choice is between ", describe(then), " and ", describe(otherwise));
  const Type& item = then.type->item == otherwise.type->item ? *then.type->item : then.type->innermost();
  Value choice = in_memory(context.types.array(item, 0), context.builder.choice(condition, then.code, otherwise.code));
  if (then.lenient != nullptr || otherwise.lenient != nullptr) {
    choice.lenient = context.builder.choice(condition, then.for_reading(), otherwise.for_reading());
  }
  choice.is_assignable = then.is_assignable && otherwise.is_assignable;
  if (then.most_elements() > 0 && otherwise.most_elements() > 0)
    choice.capacity = std::max(then.most_elements(), otherwise.most_elements());
  choice.arms = std::move(arms);
  return choice;
}

}  // namespace

Value evaluate_unary(Context& context, const Expression& expression) {
  ir::Builder& builder = context.builder;
  const Value operand = evaluate(context, *expression.operands[0]);
  switch (expression.kind) {
    case Expression::Kind::negation: return number_value(context, builder.negation(read_scalar(context, operand)));
    case Expression::Kind::complement:
      return number_value(context, builder.binary(Opcode::bit_xor, read_integer(context, operand, "the operand of '~'"),
                                                  builder.integer(-1)));
    case Expression::Kind::plus: return number_value(context, read_number(context, operand));
    default: break;
  }
  const Code number = read_number(context, operand);
  return number_value(context, operand.type->is_float() ? builder.unary(Opcode::float_negate, number)
                                                        : builder.binary(Opcode::subtract, builder.integer(0), number));
}

Value evaluate_cast(Context& context, const Expression& expression) {
  const Type& named = named_type(context, *expression.type);
  const Type& type = context.types.standing_alone(named);
  const Value operand = evaluate(context, *expression.operands[0]);
  if (type.is(Kind::nothing)) {
    return computed(type,
                    context.builder.discard(operand.type->is_scalar() ? read_scalar(context, operand) : operand.code));
  }
  if (!type.is_scalar()) context.reject(expression.position, "nothing can be cast to '", type.name, "'");
  if (&type != &named) {
    context.warn(expression.position,
                 concat("this cast gives a plain int: only the elements of an array of '", named.name, "' are narrow"));
  }
  if (&type == &context.types.boolean()) return computed(type, context.builder.truth(read_scalar(context, operand)));
  return computed(type, read_as(context, operand, type));
}

Value evaluate_logical(Context& context, const Expression& expression) {
  ir::Builder& builder = context.builder;
  const Code left = evaluate_condition(context, *expression.operands[0]);
  const Code right = builder.truth(evaluate_condition(context, *expression.operands[1]));
  const bool needs_both = expression.is(Expression::Kind::conjunction);
  const Code otherwise = builder.integer(needs_both ? 0 : 1);
  return number_value(context,
                      needs_both ? builder.choice(left, right, otherwise) : builder.choice(left, otherwise, right));
}

Value evaluate_conditional(Context& context, const Expression& expression) {
  ir::Builder& builder = context.builder;
  const Code condition = evaluate_condition(context, *expression.operands[0]);
  const Value then = evaluate(context, *expression.operands[1]);
  const Value otherwise = evaluate(context, *expression.operands[2]);
  if (then.is(Kind::array) && otherwise.is(Kind::array)) return choose_array(context, condition, then, otherwise);
  if (then.type->is_scalar() && otherwise.type->is_scalar()) {
    const Type* type =
        &context.types.number(then.type->is_float() || otherwise.type->is_float() ? MOTE_FLOAT : MOTE_INT);
    for (const Value* arm : {&then, &otherwise}) type = arm->is(Kind::function) ? arm->type : type;
    const Code first = read_as(context, then, *type);
    return computed(*type, builder.choice(condition, first, read_as(context, otherwise, *type)));
  }
  if (then.type != otherwise.type)
    context.reject(expression.position, "the choice is between ", describe(then), " and ", describe(otherwise));
  const Code choice = builder.choice(condition, then.for_reading(), otherwise.for_reading());
  return then.is(Kind::nothing) ? computed(*then.type, choice) : in_memory(*then.type, choice);
}

Value apply_binary(Context& context, const Expression& expression, const Value& left, const Value& right) {
  ir::Builder& builder = context.builder;
  const BinaryOperator& operation = *expression.operation;
  if (left.is(Kind::array) || right.is(Kind::array)) return apply_to_arrays(context, expression, left, right);
  if (left.is(Kind::structure) && is_comparison(operation.on_ints)) {
    context.reject(expression.position, "'", operation.text, "' does not compare structs; compare their fields");
  }
  const bool has_float = left.type->is_float() || right.type->is_float();
  if (has_float && !operation.on_floats) {
    context.reject(expression.position, "'", operation.text, "' takes only ints, but its ",
                   left.type->is_float() ? "left" : "right", " side is a float; convert that with (int)");
  }
  const Type* type = &context.types.number(has_float ? MOTE_FLOAT : MOTE_INT);
  if (operation.on_ints == Opcode::equal || operation.on_ints == Opcode::not_equal) {
    for (const Value* side : {&left, &right}) type = side->is(Kind::function) ? side->type : type;
  }
  const Code first = read_as(context, left, *type);
  const Code second = read_as(context, right, *type);
  const Opcode opcode = has_float ? *operation.on_floats : operation.on_ints;
  if (is_division(opcode) && second->constant() == 0)
    context.warn(expression.position, "this divides by zero, and faults if it is reached");
  context.move_to(expression.position);
  return number_value(context, builder.binary(opcode, first, second));
}

}  // namespace mote::tinyc
