// Values, calls of functions, and what can be assigned to.
#include "compiler/microscript/intrinsics.hpp"
#include "compiler/microscript/translation.hpp"
#include "mote/host.h"

namespace mote::microscript {
namespace {

using Kind = Expression::Kind;

constexpr std::uint32_t number_size = 4;

enum class Stored : std::uint8_t { exists, value };

Code stored(Context& context, const std::string& name, Stored part) {
  const std::uint32_t global = context.program.shared_global(name + "(saved)", MOTE_INT, 2, MOTE_GLOBAL_PERSISTENT);
  return context.builder.field(context.builder.global(global), static_cast<std::uint32_t>(part) * number_size,
                               number_size);
}

mote_type element_type(const Variable& array) { return array.type == Type::real ? MOTE_FLOAT : MOTE_INT; }

Code element(Context& context, const Expression& node) {
  const Code index = context.as_integer(translate(context, *node.operands[0]));
  context.builder.set_source(node.position.source());
  return context.builder.index(Opcode::element, context.builder.global(context.place_of(*node.variable).parts[0]),
                               index, number_size);
}

Value call_function(Context& context, const Expression& node) {
  ir::Builder& builder = context.builder;
  const Routine& function = *node.routine;
  Steps arguments;
  Steps copies;
  for (std::size_t index = 0; index < node.operands.size(); ++index) {
    const auto& [local, output] = function.parameters[index];
    const Value value = translate(context, *node.operands[index]);
    if (local->type == Type::either) {
      const Value parts = context.tagged(value);
      arguments.insert(arguments.end(), {context.after({parts.code}, parts.is_real), parts.whole, parts.real});
    } else {
      arguments.push_back(local->type == Type::real ? context.as_real(value) : context.as_integer(value));
    }
    if (output == nullptr) continue;
    const Place place = context.place_of(*node.operands[index]->variable);
    copies.push_back(context.write(place, context.read(context.place_of(*output))));
  }

  builder.set_source(node.position.source());
  const ValueType type = context.program.job.module.functions[function.number].type.result;
  const Code call = builder.call(Opcode::call, function.number, type, arguments);
  if (type.is_void()) {
    Value result = context.read(context.place_of(*function.result));
    result.code = context.after({call}, builder.sequence(copies));
    return result;
  }
  if (copies.empty()) return Context::plain(call);
  Steps steps;
  const Code result = context.settle(Context::plain(call), steps).code;
  steps.push_back(builder.sequence(copies));
  return Context::plain(context.after(steps, result));
}

}  // namespace

Value translate(Context& context, const Expression& node) {
  ir::Builder& builder = context.builder;
  const auto operand = [&](std::size_t index) { return translate(context, *node.operands[index]); };
  switch (node.kind) {
    case Kind::variable: return context.read(context.place_of(*node.variable));
    case Kind::element: return Context::plain(builder.get(element(context, node), element_type(*node.variable)));
    case Kind::unary: return unary_operation(context, node.text, operand(0));
    case Kind::binary: {
      const Value left = operand(0);
      return binary_operation(context, node.text, left, operand(1));
    }
    case Kind::choice: {
      const Code condition = context.as_truth(operand(0));
      const Value then = operand(1);
      return choose(context, condition, then, operand(2));
    }
    case Kind::call: return call_function(context, node);
    case Kind::intrinsic: return call_intrinsic(context, node);
    case Kind::stored: {
      const Code exists = builder.get(stored(context, node.text, Stored::exists), MOTE_INT);
      const Code value = builder.get(stored(context, node.text, Stored::value), MOTE_INT);
      return choose(context, exists, Context::plain(value), operand(0));
    }
    case Kind::entered: return context.read_cell(context.call("microscript.entered", {context.cell()}), node.type);
    default: return Context::plain(builder.constant(node.type == Type::real ? float_type : int_type, node.bits));
  }
}

Code assign(Context& context, const Expression& target, const Expression& source) {
  if (target.kind == Kind::variable) {
    const Place place = context.place_of(*target.variable);
    return context.write(place, translate(context, source));
  }
  if (target.kind == Kind::element) {
    const Code reference = element(context, target);
    const Value value = translate(context, source);
    const Code number = target.variable->type == Type::real ? context.as_real(value) : context.as_integer(value);
    context.builder.set_source(target.position.source());
    return context.builder.put(reference, element_type(*target.variable), number);
  }
  Steps arguments{context.as_integer(translate(context, *target.operands[0]))};
  if (target.intrinsic->name == "out") {
    arguments.push_back(context.as_truth(translate(context, source)));
  } else {
    add_values(context, std::array{&source}, arguments);
  }
  return context.call(concat("microscript.set_", target.intrinsic->name), arguments);
}

Code save(Context& context, const Variable& variable) {
  ir::Builder& builder = context.builder;
  const Code value = context.as_integer(context.read(context.place_of(variable)));
  return builder.sequence({builder.put(stored(context, variable.name, Stored::value), MOTE_INT, value),
                           builder.put(stored(context, variable.name, Stored::exists), MOTE_INT, builder.integer(1)),
                           context.call("microscript.save", {})});
}

}  // namespace mote::microscript
