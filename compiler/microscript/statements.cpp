#include <utility>

#include "compiler/microscript/translation.hpp"

namespace mote::microscript {
namespace {

using Kind = Statement::Kind;

Code condition(Context& context, const Expression& node) {
  const Context::Scope scope(context);
  context.builder.set_source(node.position.source());
  return context.as_truth(translate(context, node));
}

Steps parts_of(Context& context, const Statement& statement) {
  Steps steps;
  for (const Statement& part : statement.parts) steps.push_back(translate(context, part));
  return steps;
}

/// A long chain of `else if` becomes a flat list, so that no later pass recurses along it.
Code branch(Context& context, const Statement& statement) {
  ir::Builder& builder = context.builder;
  Steps conditions;
  for (const Expression* operand : statement.operands) conditions.push_back(condition(context, *operand));
  Steps parts = parts_of(context, statement);
  if (parts.size() == conditions.size()) parts.push_back(builder.nothing());
  if (conditions.size() == 1) return builder.choice(conditions[0], parts[0], parts[1]);
  const ir::Label end = builder.add_labels();
  for (std::size_t index = 0; index < conditions.size(); ++index)
    parts[index] = builder.when(conditions[index], builder.sequence({parts[index], builder.jump(end)}));
  return builder.block(end, builder.sequence(parts));
}

Code loop(Context& context, const Statement& statement) {
  ir::Builder& builder = context.builder;
  const ir::Label end = builder.add_labels();
  const ir::Label step = builder.add_labels();
  const ir::Label outer_end = std::exchange(context.break_label, end);
  const ir::Label outer_step = std::exchange(context.continue_label, step);
  const Steps parts = parts_of(context, statement);
  context.break_label = outer_end;
  context.continue_label = outer_step;
  const Code goes_on = condition(context, *statement.operands[0]);
  const Code round = builder.sequence({builder.block(step, parts[0]), parts[1]});
  return builder.block(end, builder.when(goes_on, builder.repeat(round, goes_on)));
}

Code select(Context& context, const Statement& statement) {
  ir::Builder& builder = context.builder;
  Steps start;
  const Code selector =
      context.settle(Context::plain(context.as_integer(translate(context, *statement.operands[0]))), start).code;
  const ir::Label first = builder.add_labels(statement.parts.size() + 1);
  const auto end = static_cast<ir::Label>(first + statement.parts.size());
  std::map<std::int32_t, ir::Label> cases;
  ir::Label otherwise = end;
  for (ir::Label index = 0; index < statement.labels.size(); ++index)
    (statement.labels[index] ? cases[*statement.labels[index]] : otherwise) = first + index;
  const Code dispatch = context.after(start, builder.dispatch(selector, cases, otherwise));

  const ir::Label outer_end = std::exchange(context.break_label, end);
  Steps rungs = parts_of(context, statement);
  context.break_label = outer_end;
  rungs.insert(rungs.begin(), dispatch);
  return builder.ladder(first, rungs);
}

Code give_back(Context& context, const Statement& statement) {
  ir::Builder& builder = context.builder;
  if (statement.operands.empty()) return builder.perform(Opcode::leave, {});
  const Routine& function = *context.routine;
  const Value value = translate(context, *statement.operands[0]);
  Steps outputs;
  for (const auto& [local, output] : function.parameters) {
    if (output == nullptr) continue;
    const Place place = context.place_of(*output);
    outputs.push_back(context.write(place, context.read(context.place_of(*local))));
  }
  if (function.result->type == Type::either) {
    const Code result = context.write(context.place_of(*function.result), value);
    return context.after({result, builder.sequence(outputs)}, builder.perform(Opcode::leave, {}));
  }
  Code result = function.result->type == Type::real ? context.as_real(value) : context.as_integer(value);
  Steps steps;
  if (!outputs.empty()) result = context.settle(Context::plain(result), steps).code;
  steps.push_back(builder.sequence(outputs));
  return context.after(steps, builder.perform(Opcode::leave, {result}));
}

}  // namespace

Code translate(Context& context, const Statement& statement) {
  ir::Builder& builder = context.builder;
  const Context::Scope scope(context);
  if (statement.kind != Kind::sequence) builder.set_source(statement.position.source());
  switch (statement.kind) {
    case Kind::evaluate: return builder.discard(translate(context, *statement.operands[0]).code);
    case Kind::assign: return assign(context, *statement.operands[0], *statement.operands[1]);
    case Kind::branch: return branch(context, statement);
    case Kind::loop: return loop(context, statement);
    case Kind::select: return select(context, statement);
    case Kind::leave: return builder.jump(context.break_label);
    case Kind::go_on: return builder.jump(context.continue_label);
    case Kind::give_back: return give_back(context, statement);
    case Kind::save: return save(context, *statement.operands[0]->variable);
    default: return builder.sequence(parts_of(context, statement));
  }
}

}  // namespace mote::microscript
