// Calls of the language's functions: in line, or as builtins of the packs.
#include "compiler/microscript/intrinsics.hpp"
#include "compiler/microscript/translation.hpp"

namespace mote::microscript {
namespace {

using Form = Intrinsic::Form;

Code edge(Context& context, std::string_view name, const Value& operand) {
  ir::Builder& builder = context.builder;
  Program& program = context.program;
  const Place state{Type::integer,
                    false,
                    {program.add_global(concat("(edge ", program.job.module.image.globals.size(), ")"), MOTE_INT)}};
  Steps steps;
  const Value present = context.settle(Context::plain(context.as_truth(operand)), steps);
  const Opcode relation = name == "p_edge" ? Opcode::greater : name == "n_edge" ? Opcode::less : Opcode::not_equal;
  const Value result =
      context.settle(Context::plain(builder.binary(relation, present.code, context.read(state).code)), steps);
  steps.push_back(context.write(state, present));
  return context.after(steps, result.code);
}

Value compute(Context& context, std::string_view name, const Value& operand) {
  if (name == "abs") return absolute(context, operand);
  if (name == "tofloat") return Context::plain(context.as_real(operand));
  if (name.ends_with("edge")) return Context::plain(edge(context, name, operand));
  if (operand.type == Type::integer) return operand;
  const Code real = operand.is_tagged() ? operand.real : operand.code;
  const Code whole =
      name == "toint" ? context.builder.convert(real, int_type) : context.call(concat("microscript.", name), {real});
  if (!operand.is_tagged()) return Context::plain(whole);
  return Context::plain(context.after({operand.code}, context.builder.choice(operand.is_real, whole, operand.whole)));
}

Steps arguments_of(Context& context, const Expression& node) {
  const Intrinsic& intrinsic = *node.intrinsic;
  ir::Builder& builder = context.builder;
  Steps arguments;
  if (intrinsic.form == Form::block) arguments.push_back(context.text(node.routine->name));
  if (intrinsic.form == Form::widget) arguments.push_back(builder.integer(node.bits));
  std::size_t index = 0;
  for (; index < node.operands.size() && intrinsic.letter(index) != '*'; ++index) {
    const Expression& operand = *node.operands[index];
    const char letter = intrinsic.letter(index);
    if (letter == 'd') {
      auto& numbers = context.program.state_numbers;
      arguments.push_back(builder.integer(numbers.try_emplace(operand.text, numbers.size()).first->second));
    } else if (operand.kind == Expression::Kind::text) {
      arguments.push_back(context.text(operand.text));
    } else {
      const Value value = translate(context, operand);
      arguments.push_back(letter == 'i'   ? context.as_integer(value)
                          : letter == 'b' ? context.as_truth(value)
                                          : context.as_real(value));
    }
  }
  if (intrinsic.parameters.ends_with('*')) add_values(context, std::span(node.operands).subspan(index), arguments);
  builder.set_source(node.position.source());
  return arguments;
}

/// The builtin fills the cell; or it gives 1 and a path in SENSOR, whose value the pack is then handed.
Code read_input(Context& context, const std::string& builtin, Code number) {
  const Code has_path = context.call(builtin, {number, context.cell(), context.buffer()});
  const Code reading = context.call("sensorGet", {context.buffer()});
  return context.builder.when(has_path, context.call("microscript.take_reading", {reading, context.cell()}));
}

Code read_climate(Context& context, std::string_view name) {
  const compiler::Builtin* own = context.program.job.builtins.find(concat("tasm_", name), MOTE_VARIABLE);
  const Code has_path = context.call(concat("microscript.", name), {context.buffer()});
  const Code reading = context.call("sensorGet", {context.buffer()});
  return context.builder.choice(has_path, reading, own->read(context.builder));
}

/// So that a report has their present values.
Code read_mapped_inputs(Context& context) {
  ir::Builder& builder = context.builder;
  const Place left = context.temporary(Type::integer);
  const Code count = context.read(left).code;
  const Code first = context.write(left, Context::plain(context.call("microscript.count_inputs", {})));
  const Code step = context.write(left, Context::plain(builder.binary(Opcode::subtract, count, builder.integer(1))));
  const Code body = builder.sequence({step, read_input(context, "microscript.mapped_input", count)});
  return builder.sequence({first, builder.when(count, builder.repeat(body, count))});
}

Code show_on_display(Context& context, Steps arguments) {
  arguments.insert(arguments.begin(), context.buffer());
  const Code compose = context.call("microscript.lcd", arguments);
  if (!context.program.has_builtin("dspText")) return compose;
  return context.builder.sequence({compose, context.call("dspText", {context.buffer()})});
}

}  // namespace

void add_values(Context& context, std::span<const Expression* const> nodes, Steps& arguments) {
  std::string shape;
  Steps values;
  for (const Expression* node : nodes) {
    if (node->kind == Expression::Kind::text) {
      shape += 's';
      values.push_back(context.text(node->text));
    } else if (const Value value = translate(context, *node); value.is_tagged()) {
      shape += 't';
      values.insert(values.end(), {context.after({value.code}, value.is_real), value.whole, value.real});
    } else {
      shape += 'n';
      values.push_back(value.code);
    }
  }
  arguments.push_back(context.text(shape));
  arguments.insert(arguments.end(), values.begin(), values.end());
}

Value call_intrinsic(Context& context, const Expression& node) {
  const Intrinsic& intrinsic = *node.intrinsic;
  context.program.used_intrinsics.emplace(intrinsic.name, node.position);
  if (intrinsic.form == Form::computed) return compute(context, intrinsic.name, translate(context, *node.operands[0]));
  if (intrinsic.form == Form::climate) return Context::plain(read_climate(context, intrinsic.name));

  const std::string builtin = concat("microscript.", intrinsic.name);
  Steps arguments = arguments_of(context, node);
  if (intrinsic.form == Form::input)
    return context.read_cell(read_input(context, builtin, arguments[0]), intrinsic.result);
  if (intrinsic.result == Type::either) {
    arguments.push_back(context.cell());
    return context.read_cell(context.call(builtin, arguments), Type::either);
  }
  if (intrinsic.result != Type::none) return Context::plain(context.call(builtin, arguments));

  Steps steps;
  if (intrinsic.name == "ioreport") steps.push_back(read_mapped_inputs(context));
  steps.push_back(intrinsic.name == "lcd" ? show_on_display(context, arguments) : context.call(builtin, arguments));
  return Context::plain(context.after(steps, context.builder.integer(0)));
}

}  // namespace mote::microscript
