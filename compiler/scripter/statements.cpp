// Statements, but for assignments, loops, commands and what pages send.
#include "compiler/scripter/translation.hpp"

namespace mote::scripter {
namespace {

using Kind = Statement::Kind;

Code translate_branch(Context& context, const Statement& branch) {
  Code condition = nullptr;
  {
    const Context::Scope scope(context);
    condition = translate_condition(context, branch.values[0]);
  }
  const Code then = translate(context, branch.body);
  return context.builder.choice(condition, then, translate(context, branch.otherwise));
}

Code translate_selection(Context& context, const Statement& selection) {
  const auto has_text = [](const Statement& option) {
    return !option.values.empty() && option.values[0].is(Expression::Kind::text);
  };
  std::vector<Code> steps;
  Value subject = translate(context, selection.values[0],
                            std::ranges::any_of(selection.body, has_text) ? Type::text : Type::number);
  if (subject.type == Type::array) subject = convert(context, subject, Type::number);
  if (subject.type == Type::text) subject = concatenate(context, {&subject, 1}, context.string_size);
  subject.code = context.keep(subject.code, steps);
  steps.push_back(translate(context, selection.otherwise));
  for (const Statement& option : selection.body) {
    if (option.values.empty()) continue;
    const Context::Scope scope(context);
    context.builder.set_source(option.position.source());
    const Code is_equal = compare(context, "==", subject, translate(context, option.values[0], subject.type));
    steps.push_back(context.builder.when(is_equal, translate(context, option.body)));
  }
  return context.builder.sequence(steps);
}

Code translate_result(Context& context, const Statement& statement) {
  ir::Builder& builder = context.builder;
  if (statement.values.empty()) return builder.jump(context.exit);
  const bool gives_text = context.routine != nullptr && context.routine->gives_text;
  std::vector<Code> steps;
  Value value = translate(context, statement.values[0], gives_text ? Type::text : Type::number);
  if (value.type == Type::array) value = convert(context, value, Type::number);
  value.code = context.keep(value.code, steps);
  const Value result{Type::text, builder.global(context.program.variables.find_global(result_name).value())};
  if (gives_text) steps.push_back(perform(context, "scripter.copy", {result, value}));
  if (builder.function().type.result.is_void()) return context.after(steps, builder.perform(Opcode::leave, {}));
  return context.after(steps, builder.perform(Opcode::leave, {convert(context, value, Type::number).code}));
}

Code translate_query(Context& context, const Statement& query) {
  Value value = translate(context, query.values[0]);
  if (context.has_undeclared) value = context.literal("???");
  return perform(context, "scripter.answer", {context.literal(query.word), value});
}

Code translate_statement(Context& context, const Statement& statement) {
  ir::Builder& builder = context.builder;
  const auto first = [&] { return translate(context, statement.values[0], Type::text); };
  switch (statement.kind) {
    case Kind::assignment: return translate_assignment(context, statement);
    case Kind::evaluation: return builder.discard(first().code);
    case Kind::print: return perform(context, "scripter.print", {first()});
    case Kind::command: return translate_command(context, statement);
    case Kind::run: return perform(context, "scripter.run", {first()});
    case Kind::query: return translate_query(context, statement);
    case Kind::branch: return translate_branch(context, statement);
    case Kind::loop: return statement.values.empty() ? builder.nothing() : translate_loop(context, statement);
    case Kind::selection: return translate_selection(context, statement);
    case Kind::exit: return builder.jump(context.loop_exit.value_or(context.exit));
    case Kind::result: return translate_result(context, statement);
    case Kind::sending: return translate_sending(context, statement);
    case Kind::option:
    case Kind::web: break;
  }
  if (statement.word[0] == static_cast<char>(WebLine::sent)) return translate(context, statement.body);
  const Code is_shown = call(context, "scripter.shows", {context.integer(statement.word[0])}).code;
  return builder.when(is_shown, translate(context, statement.body));
}

}  // namespace

Code translate(Context& context, const Block& block) {
  std::vector<Code> steps;
  for (const Statement& statement : block) {
    const Context::Scope scope(context);
    context.builder.set_source(statement.position.source());
    context.has_undeclared = false;
    context.presences.clear();
    steps.push_back(translate_statement(context, statement));
  }
  return context.builder.sequence(steps);
}

}  // namespace mote::scripter
