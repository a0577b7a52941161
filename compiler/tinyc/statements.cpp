#include "compiler/tinyc/statements.hpp"

#include <algorithm>

#include "compiler/tinyc/expressions.hpp"
#include "compiler/tinyc/locals.hpp"

namespace mote::tinyc {
namespace {

using Kind = Statement::Kind;
using Scope = Scopes<Variable>::Guard;

Code translate(Context& context, const Statement& statement);

/// Makes a new label the target of `break` or `continue` for as long as it lives.
class ExitScope {
 public:
  ExitScope(Context::Exit*& current, ir::Label label)
      : current_(current), exit_{label}, outer_(std::exchange(current, &exit_)) {}
  ExitScope(const ExitScope&) = delete;
  ExitScope& operator=(const ExitScope&) = delete;
  ~ExitScope() { current_ = outer_; }

  /// Places the label after the code.
  Code close(ir::Builder& builder, Code code) const { return exit_.is_used ? builder.block(exit_.label, code) : code; }

 private:
  Context::Exit*& current_;
  Context::Exit exit_;
  Context::Exit* outer_;
};

/// After an error in a condition, the statements under it are still checked.
Code condition_of(Context& context, const Statement& statement) {
  if (statement.expression == nullptr) return context.builder.integer(1);
  const Code condition = context.attempt([&] { return evaluate_condition(context, *statement.expression); });
  return condition->is_nothing() ? context.builder.integer(1) : condition;
}

Code translate_conditional(Context& context, const Statement& statement) {
  ir::Builder& builder = context.builder;
  const ir::Label end = builder.add_labels();
  std::vector<Code> steps;
  for (const Statement* branch : statement.parts) {
    const std::size_t mark = context.temporaries.mark();
    const Code condition = condition_of(context, *branch);
    const Code body = translate(context, *branch->parts[0]);
    steps.push_back(
        builder.when(condition, branch != statement.parts.back() ? builder.sequence({body, builder.jump(end)}) : body));
    context.temporaries.release_to(mark);
  }
  return steps.size() == 1 ? steps[0] : builder.block(end, builder.sequence(steps));
}

/// The condition stands before the loop and at its end, so that each round takes one branch.
Code translate_loop(Context& context, const Statement& statement) {
  ir::Builder& builder = context.builder;
  const ExitScope breaks(context.break_exit, builder.add_labels());
  const ExitScope continues(context.continue_exit, builder.add_labels());
  const bool tests_first = !statement.is(Kind::do_loop);
  Code condition = tests_first ? condition_of(context, statement) : nullptr;
  const Code step = context.attempt(
      [&] { return statement.step != nullptr ? execute(context, *statement.step) : builder.nothing(); });
  const Code body = continues.close(builder, translate(context, *statement.parts.back()));
  if (!tests_first) condition = condition_of(context, statement);
  context.move_to(statement.position);
  const Code loop = builder.repeat(builder.sequence({body, step}), condition);
  return breaks.close(builder, tests_first ? builder.when(condition, loop) : loop);
}

Code translate_for(Context& context, const Statement& statement) {
  const Declaration* declaration = statement.parts[0]->declaration;
  if (declaration == nullptr) {
    const Code start = translate(context, *statement.parts[0]);
    return context.builder.sequence({start, translate_loop(context, statement)});
  }
  std::optional<Scope> scope;
  if (needs_own_scope(context, *declaration)) scope.emplace(context.names);
  // While the loop runs, its variables are as good as any: a loop inside it must not take them over.
  const auto mark_variables = [&](bool is_from_for) {
    for (const Declarator* declarator : declaration->declarators) {
      if (Variable* variable = context.names.find(declarator->name)) variable->is_from_for = is_from_for;
    }
  };
  const Code start = declare_locals(context, *declaration, true);
  mark_variables(false);
  const Code loop = translate_loop(context, statement);
  mark_variables(true);
  return context.builder.sequence({start, loop});
}

/// Labels are tried in the order of the source. Each run of constant ones becomes one dispatch.
class Selection {
 public:
  Selection(Context& context, const Statement& statement)
      : context_(context), builder_(context.builder), statement_(statement) {
    const auto labels = std::ranges::count(statement.parts, Kind::label, &Statement::kind);
    first_ = builder_.add_labels(labels + 1);
    otherwise_ = end_ = first_ + static_cast<ir::Label>(labels);
  }

  Code translate_all() {
    const ir::LocalId saved = context_.temporaries.take(int_type);
    const Code value = context_.attempt(
        [&] { return read_integer(context_, evaluate(context_, *statement_.expression), "the value of a switch"); });
    selector_ = builder_.get_local(saved);

    const Scope scope(context_.names);
    const ExitScope breaks(context_.break_exit, end_);
    std::vector<std::vector<Code>> sections(1);
    for (const Statement* part : statement_.parts) {
      if (part->is(Kind::label)) {
        context_.attempt([&] { return add_label(*part, first_ + static_cast<ir::Label>(sections.size() - 1)); });
        sections.emplace_back();
      } else {
        sections.back().push_back(translate(context_, *part));
      }
    }

    context_.move_to(statement_.position);
    // A plain variable is read where it is needed, unless a label could change it.
    const bool is_plain =
        value->is(Opcode::local_get) || (value->is(Opcode::get) && value->operands[0]->is(Opcode::global));
    if (is_plain && tests_.empty()) {
      selector_ = value;
    } else {
      tests_.insert(tests_.begin(), builder_.set_local(saved, value));
    }
    tests_.push_back(builder_.dispatch(selector_, cases_, otherwise_));
    sections[0] = tests_;
    std::vector<Code> rungs;
    rungs.reserve(sections.size());
    for (const std::vector<Code>& section : sections) rungs.push_back(builder_.sequence(section));
    return builder_.ladder(first_, rungs);
  }

 private:
  Code add_label(const Statement& label, ir::Label target) {
    if (label.expression == nullptr) {
      if (std::exchange(otherwise_, target) != end_)
        context_.reject(label.position, "the switch already has a default");
      return nullptr;
    }
    const Code value = read_integer(context_, evaluate(context_, *label.expression), "a case");
    if (const auto constant = value->constant()) {
      if (!cases_.try_emplace(*constant, target).second)
        context_.warn(label.position, concat("an earlier case already takes the value ", *constant));
      return nullptr;
    }
    const ir::Label next = builder_.add_labels();
    tests_.push_back(builder_.block(next, builder_.dispatch(selector_, std::exchange(cases_, {}), next)));
    tests_.push_back(builder_.when(builder_.binary(Opcode::equal, selector_, value), builder_.jump(target)));
    return nullptr;
  }

  Context& context_;
  ir::Builder& builder_;
  const Statement& statement_;
  ir::Label first_ = 0;
  ir::Label end_ = 0;
  ir::Label otherwise_ = 0;
  Code selector_ = nullptr;
  std::vector<Code> tests_;
  std::map<std::int32_t, ir::Label> cases_;  // since the latest label that is no constant
};

Code translate_exit(Context& context, const Statement& statement) {
  const bool breaks = statement.is(Kind::break_out);
  Context::Exit* exit = breaks ? context.break_exit : context.continue_exit;
  if (exit == nullptr)
    context.reject(statement.position, breaks ? "'break' stands in no loop or switch" : "'continue' stands in no loop");
  exit->is_used = true;
  return context.builder.jump(exit->label);
}

Code translate_return(Context& context, const Statement& statement) {
  ir::Builder& builder = context.builder;
  const Type& type = *context.result;
  const bool returns_struct = type.is(Type::Kind::structure);
  if (statement.expression == nullptr) {
    if (type.is_scalar()) return builder.perform(Opcode::leave, {builder.constant(type.value_type(), 0)});
    const Code leave = builder.perform(Opcode::leave, {});
    return returns_struct ? builder.sequence({builder.perform(Opcode::clear, {builder.get_local(0)}), leave}) : leave;
  }
  const Value value = evaluate(context, *statement.expression);
  if (type.is_scalar()) return builder.perform(Opcode::leave, {read_as(context, value, type)});
  if (!returns_struct && !value.is(Type::Kind::nothing))
    context.warn(value.position, "the function is void, so this value is dropped");
  const Code deliver = returns_struct
                           ? copy_struct(context, in_memory(type, builder.get_local(0)), value)
                           : builder.discard(value.type->is_scalar() ? read_scalar(context, value) : value.code);
  return builder.sequence({deliver, builder.perform(Opcode::leave, {})});
}

Code translate_kind(Context& context, const Statement& statement) {
  switch (statement.kind) {
    case Kind::declaration: return declare_locals(context, *statement.declaration);
    case Kind::expression: return execute(context, *statement.expression);
    case Kind::conditional: return translate_conditional(context, statement);
    case Kind::while_loop:
    case Kind::do_loop: return translate_loop(context, statement);
    case Kind::for_loop: return translate_for(context, statement);
    case Kind::selection: return Selection(context, statement).translate_all();
    case Kind::label: context.reject(statement.position, "a label stands directly in the braces of a switch");
    case Kind::break_out:
    case Kind::go_on: return translate_exit(context, statement);
    case Kind::leave: return translate_return(context, statement);
    default: break;
  }
  const Scope scope(context.names);
  return translate_parts(context, statement);
}

Code translate(Context& context, const Statement& statement) {
  context.move_to(statement.position);
  const std::size_t mark = context.temporaries.mark();
  const Code code = context.attempt([&] { return translate_kind(context, statement); });
  context.temporaries.release_to(mark);
  return code;
}

}  // namespace

Code translate_parts(Context& context, const Statement& block) {
  std::vector<Code> steps;
  for (const Statement* part : block.parts) steps.push_back(translate(context, *part));
  return context.builder.sequence(steps);
}

}  // namespace mote::tinyc
