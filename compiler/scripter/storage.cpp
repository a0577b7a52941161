// Reading and writing variables, elements and change flags.
#include "compiler/scripter/translation.hpp"
#include "mote/host.h"

namespace mote::scripter {
namespace {

using Kind = Variable::Kind;

mote_type stored_type(const Variable& variable) { return variable.kind == Kind::integer ? MOTE_INT : MOTE_FLOAT; }

Type type_of(const Variable& variable) {
  if (variable.kind == Kind::text) return Type::text;
  return variable.kind == Kind::integer ? Type::integer : Type::number;
}

Code element_at(Context& context, const Variable& array, Code place) {
  return context.builder.index(Opcode::element, context.builder.global(array.global), place, sizeof(float));
}

/// Where an index leads.
struct Place {
  Code offset;     // from 0, and without effects
  Code is_inside;  // likewise
};

Place find_place(Context& context, const Variable& array, const Expression& index, std::vector<Code>& steps) {
  ir::Builder& builder = context.builder;
  if (context.counter != nullptr && context.counter->places.contains(&index))
    return {context.counter->places.at(&index), builder.integer(1)};
  const Code whole = context.keep(convert(context, translate(context, index), Type::integer).code, steps);
  return {builder.binary(Opcode::subtract, whole, builder.integer(1)),
          builder.choice(builder.binary(Opcode::greater, whole, builder.integer(0)),
                         builder.binary(Opcode::less_equal, whole, builder.integer(static_cast<int>(array.length))),
                         builder.integer(0))};
}

Code read_place(Context& context, const Variable& array, const Place& place) {
  ir::Builder& builder = context.builder;
  const Code inside = builder.get(element_at(context, array, place.offset), MOTE_FLOAT);
  if (place.is_inside->constant() == 1) return inside;
  const Value position{Type::integer, context.read(array.position, MOTE_INT)};
  if (place.offset->constant() == -1) return convert(context, position, Type::number).code;
  if (place.offset->constant() == -2) return context.real(static_cast<float>(array.length));
  const Value index{Type::integer, builder.binary(Opcode::add, place.offset, builder.integer(1))};
  return builder.choice(place.is_inside, inside,
                        call(context, "scripter.outside", {read_variable(context, array), position, index}).code);
}

Code write_position(Context& context, const Variable& array, Code number) {
  ir::Builder& builder = context.builder;
  const Code is_inside = builder.binary(Opcode::float_less, number, context.real(static_cast<float>(array.length)));
  return builder.when(builder.binary(Opcode::float_greater_equal, number, context.real(0)),
                      context.write(array.position, MOTE_INT,
                                    builder.choice(is_inside, builder.convert(number, int_type), builder.integer(0))));
}

Code push(Context& context, const Variable& array, Code number) {
  ir::Builder& builder = context.builder;
  std::vector<Code> steps;
  number = context.keep(number, steps);
  const Code position = context.keep(context.read(array.position, MOTE_INT), steps);
  const Code element = element_at(context, array, position);
  if (array.total) {
    const Code gain = builder.binary(Opcode::float_subtract, number, builder.get(element, MOTE_FLOAT));
    steps.push_back(context.write(*array.total, MOTE_FLOAT,
                                  builder.binary(Opcode::float_add, context.read(*array.total, MOTE_FLOAT), gain)));
  }
  steps.push_back(builder.put(element, MOTE_FLOAT, number));
  const Code next = builder.binary(Opcode::add, position, builder.integer(1));
  const Code is_inside = builder.binary(Opcode::less, next, builder.integer(static_cast<int>(array.length)));
  return context.after(steps,
                       context.write(array.position, MOTE_INT, builder.choice(is_inside, next, builder.integer(0))));
}

/// Follows a store.
Code note_update(Context& context, const Variable& variable, Code store) {
  std::vector<Code> steps{store};
  const Code one = context.builder.integer(1);
  if ((variable.flags & MOTE_GLOBAL_WATCHED) != 0)
    steps.push_back(context.write(variable.global, MOTE_INT, one, Global::written_offset));
  if (variable.updated) steps.push_back(context.write(*variable.updated, MOTE_INT, one));
  if ((variable.flags & MOTE_GLOBAL_SHARED) != 0)
    steps.push_back(context.builder.perform(Opcode::announce, {}, variable.global));
  return context.builder.sequence(steps);
}

Code assign_element(Context& context, const Variable& array, const Statement& assignment) {
  ir::Builder& builder = context.builder;
  std::vector<Code> steps;
  const Place place = find_place(context, array, assignment.values[0].operands[0], steps);
  Value value = convert(context, translate(context, assignment.values[1]), Type::number);
  if (place.is_inside->constant() != 1 || value.code->has_effects) value.code = context.keep(value.code, steps);
  const auto result = [&](Code old) {
    return assignment.word.empty()
               ? value.code
               : arithmetic(context, assignment.word, {Type::number, old}, value, assignment.position).code;
  };
  const Code element = element_at(context, array, place.offset);
  std::vector<Code> outside;
  const Code position =
      context.keep(result(builder.convert(context.read(array.position, MOTE_INT), float_type)), outside);
  outside.push_back(write_position(context, array, position));
  steps.push_back(builder.choice(
      place.is_inside, builder.put(element, MOTE_FLOAT, result(builder.get(element, MOTE_FLOAT))),
      builder.when(builder.binary(Opcode::equal, place.offset, builder.integer(-1)), builder.sequence(outside))));
  return note_update(context, array, builder.sequence(steps));
}

/// The right side, or what the operator makes of it and the target.
Value new_value(Context& context, const Statement& assignment, const Expression& source, Type type,
                std::vector<Code>& steps) {
  Value value = translate(context, source, type);
  if (assignment.word.empty()) return value;
  if (value.code->has_effects) value.code = context.keep(value.code, steps);
  return arithmetic(context, assignment.word, translate(context, assignment.values[0]), value, assignment.position);
}

Code assign(Context& context, const Statement& assignment) {
  const Expression& target = assignment.values[0];
  const Variable* variable = context.program.variables.find(target.text);
  const bool is_name = target.is(Expression::Kind::name);
  const bool is_element = target.is(Expression::Kind::element) && assignment.values.size() == 2;
  std::vector<Code> steps;
  if (variable != nullptr && is_name) {
    for (const Expression& source : std::span(assignment.values).subspan(1)) {
      const Context::Scope scope(context);
      const Value value = new_value(context, assignment, source, type_of(*variable), steps);
      steps.push_back(store(context, *variable, value));
    }
    return context.builder.sequence(steps);
  }
  if (variable != nullptr && is_element && variable->kind == Kind::array)
    return assign_element(context, *variable, assignment);
  if (const auto* special =
          is_name && assignment.values.size() == 2 ? find_assignable(context.program, target.text) : nullptr) {
    if (!is_enabled(context, *special)) return context.builder.nothing();
    const Value value = new_value(context, assignment, assignment.values[1], Type::number, steps);
    const Type type = special->number_type() == float_type ? Type::number : Type::integer;
    return context.after(steps, special->write(context.builder, convert(context, value, type).code));
  }
  if (is_element && (target.text == "is" || target.text == "is1" || target.text == "is2")) {
    const Value value = new_value(context, assignment, assignment.values[1], Type::text, steps);
    const Value table = context.integer(target.text.size() == 2 ? 0 : target.text[2] - '0');
    return context.after(
        steps, perform(context, "scripter.set_entry", {table, translate(context, target.operands[0]), value}));
  }
  const bool is_known = variable != nullptr || is_special(context.program, target);
  context.warn(target.position,
               concat("'", target.text, is_known ? "' cannot be assigned so" : "' is not declared",
                      ", and the line does nothing", is_known ? "" : context.program.variables.hint(target.text)));
  return context.builder.nothing();
}

Value read_update(Context& context, const Variable& variable) {
  const std::uint32_t global = variable.updated.value_or(variable.global);
  const std::uint32_t offset = variable.updated ? 0 : Global::written_offset;
  std::vector<Code> steps;
  const Code flag = context.keep(context.read(global, MOTE_INT, offset), steps);
  steps.push_back(context.write(global, MOTE_INT, context.builder.integer(0), offset));
  return convert(context, {Type::integer, context.after(steps, flag)}, Type::number);
}

Value read_change(Context& context, const Variable& variable, std::uint32_t seen, bool gives_difference) {
  std::vector<Code> steps;
  const Type type = type_of(variable);
  Value now = convert(context, read_variable(context, variable), type);
  now.code = context.keep(now.code, steps);
  const Value before{type,
                     type == Type::text ? context.builder.global(seen) : context.read(seen, stored_type(variable))};
  Value result = gives_difference && type != Type::text
                     ? arithmetic(context, "-", now, before, {})
                     : convert(context, {Type::integer, compare(context, "!=", now, before)}, Type::number);
  result.code = context.keep(result.code, steps);
  steps.push_back(type == Type::text ? context.builder.perform(Opcode::copy, {before.code, now.code})
                                     : context.write(seen, stored_type(variable), now.code));
  return {result.type, context.after(steps, result.code)};
}

}  // namespace

Value read_variable(Context& context, const Variable& variable) {
  if (variable.kind == Kind::array) return {Type::array, context.builder.global(variable.global), 0, &variable};
  if (variable.kind == Kind::text)
    return {Type::text, context.builder.global(variable.global), context.string_size, &variable};
  return {type_of(variable), context.read(variable.global, stored_type(variable)), 0, &variable};
}

Value read_element(Context& context, const Variable& array, const Expression& index) {
  std::vector<Code> steps;
  const Place place = find_place(context, array, index, steps);
  return {Type::number, context.after(steps, read_place(context, array, place))};
}

Value read_flag(Context& context, const Expression& element) {
  const Expression& name = element.operands[0];
  const Variable* variable = name.is(Expression::Kind::name) ? context.program.variables.find(name.text) : nullptr;
  if (variable == nullptr) {
    context.warn(name.position,
                 concat("'", element.text, "' takes the name of a declared variable, so this is always 0"));
  } else if (element.text == "upd" && (variable->updated || (variable->flags & MOTE_GLOBAL_WATCHED) != 0)) {
    return read_update(context, *variable);
  } else if (element.text != "upd" && variable->seen) {
    return read_change(context, *variable, *variable->seen, element.text == "diff");
  } else {
    context.warn(name.position,
                 concat("this is always 0, for the script itself has no '", element.text, '[', name.text, "]'"));
  }
  return context.number(0);
}

Code store(Context& context, const Variable& variable, Value value) {
  value = convert(context, value, type_of(variable));
  Code code = nullptr;
  if (variable.kind == Kind::text) {
    code = perform(context, "scripter.copy", {read_variable(context, variable), value});
  } else if (variable.kind == Kind::array) {
    code = push(context, variable, value.code);
  } else {
    code = context.write(variable.global, stored_type(variable), value.code);
  }
  return note_update(context, variable, code);
}

Code translate_assignment(Context& context, const Statement& assignment) {
  Code code = assign(context, assignment);
  if (context.has_undeclared) return context.builder.nothing();
  if (context.presences.empty()) return code;
  const ir::Label end = context.builder.add_labels();
  std::vector<Code> steps;
  for (const Code is_present : context.presences)
    steps.push_back(context.builder.when(context.builder.negation(is_present), context.builder.jump(end)));
  return context.builder.block(end, context.after(steps, code));
}

}  // namespace mote::scripter
