// Sections and subroutines, as functions.
#include "compiler/scripter/translation.hpp"

namespace mote::scripter {
namespace {

using Kind = Expression::Kind;

Code invoke(Context& context, const Routine& routine) {
  if (!routine.function) return call(context, "scripter.call", {context.literal(routine.export_name)}).code;
  return context.builder.call(Opcode::call, *routine.function,
                              context.program.job.module.functions[*routine.function].type.result, {});
}

/// Those whose code runs while a message is there.
std::set<std::string> find_message_readers(const Script& script) {
  std::map<std::string, const Part*> unseen;
  for (const Part& part : script.parts) unseen[part.name] = &part;
  std::set<std::string> readers;
  bool has_all = false;
  for (std::vector<std::string> open{">E", ">T", ">U"}; !open.empty();) {
    const auto part = unseen.extract(open.back());
    open.pop_back();
    if (!part) continue;
    readers.insert(part.key());
    visit(part.mapped()->body, [&](const Statement& statement) {
      // A string may call any.
      if (!statement.is(Statement::Kind::run) || std::exchange(has_all, true)) return;
      for (const auto& [name, other] : unseen) {
        if (name.starts_with('#')) open.push_back(name);
      }
    });
    visit_expressions(part.mapped()->body, [&](const Expression& expression) {
      if (expression.is(Kind::subroutine)) open.push_back('#' + expression.text);
    });
  }
  return readers;
}

/// Whether it returns any text, or any number. Found by translating it into a function that is thrown away.
bool returns(Program& program, const Part& part, bool is_text) {
  bool has_any = false;
  Context context(program, program.add_function("", false, {}, part.position));
  // So that a name in a message gets no warning here.
  context.reads_messages = true;
  visit(part.body, [&](const Statement& statement) {
    if (statement.is(Statement::Kind::result) && !statement.values.empty() && !has_any)
      has_any = (translate(context, statement.values[0]).type == Type::text) == is_text;
  });
  program.job.module.functions.pop_back();
  return has_any;
}

void find_text_results(Program& program, const Script& script) {
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (const Part& part : script.parts) {
      Routine& routine = program.routines.at(part.name);
      if (part.name[0] != '#' || routine.gives_text || !returns(program, part, true)) continue;
      has_changed = routine.gives_text = true;
      program.job.module.functions[routine.function.value()].type.result = void_type;
    }
  }
  for (const Part& part : script.parts) {
    Routine& routine = program.routines.at(part.name);
    if (!routine.gives_text || !returns(program, part, false)) continue;
    routine.is_mixed = true;
    program.job.module.functions[routine.function.value()].type.result = float_type;
  }
}

/// A section that is text hands that to a builtin.
Code translate_body(Context& context, const Script& script, const Part& part) {
  const auto hand_to = [&](const char* builtin) { return perform(context, builtin, {expand(context, part.text)}); };
  if (part.name == ">J") return hand_to("responseAppend");
  if (part.name == ">m") return hand_to("mailBody");
  if (part.name == ">H") return hand_to("scripter.hue");
  if (part.name != ">M") return translate(context, part.body);
  if (part.text.operands.empty()) return context.builder.nothing();
  return perform(context, "sml.embed",
                 {context.literal(context.program.job.request.source.path), expand(context, part.text),
                  context.integer(script.is_descriptor ? 1 : 0)});
}

}  // namespace

Value call_subroutine(Context& context, const Expression& call, Type wanted) {
  const auto found = context.program.routines.find('#' + call.text);
  if (found == context.program.routines.end()) {
    context.warn(call.position, concat("there is no subroutine '#", call.text, "', so this does nothing"));
    return context.nothing(wanted);
  }
  const Routine& routine = found->second;
  if (call.operands.size() > routine.parameters.size())
    context.warn(call.position, concat("'#", call.text, "' has ", counted(routine.parameters.size(), "parameter"),
                                       ", so the rest is left out"));
  std::vector<Code> steps;
  for (std::size_t index = 0; index < std::min(call.operands.size(), routine.parameters.size()); ++index) {
    const Variable* parameter = context.program.variables.find(routine.parameters[index]);
    if (parameter == nullptr) continue;
    const Value value =
        translate(context, call.operands[index], parameter->kind == Variable::Kind::text ? Type::text : Type::number);
    steps.push_back(store(context, *parameter, value));
  }
  if (!routine.gives_text || (routine.is_mixed && wanted != Type::text))
    return {Type::number, context.after(steps, invoke(context, routine))};
  steps.push_back(context.builder.discard(invoke(context, routine)));
  const Code shared = context.builder.global(context.program.variables.find_global(result_name).value());
  const Value result{Type::text, context.after(steps, shared), context.string_size};
  return concatenate(context, {&result, 1}, context.string_size);
}

Code run_section(Context& context, const std::string& name) {
  const auto found = context.program.routines.find(name);
  return found != context.program.routines.end() ? context.builder.discard(invoke(context, found->second))
                                                 : context.builder.nothing();
}

void translate_parts(Program& program, const Script& script) {
  for (const Part& part : script.parts) {
    Routine& routine = program.routines[part.name] = {part.name};
    for (const Expression& parameter : part.parameters) {
      routine.parameters.push_back(parameter.text);
      if (program.variables.find(parameter.text) == nullptr)
        program.job.diagnostics.warning(parameter.position, concat("'", parameter.text, "' is not declared",
                                                                   program.variables.hint(parameter.text)));
    }
    if (!part.parameters.empty()) routine.export_name += concat('(', join(routine.parameters, " "), ')');
    routine.function = program.add_function(routine.export_name, !program.is_linked,
                                            {part.name[0] == '#' ? float_type : void_type, {}}, part.position);
  }
  find_text_results(program, script);
  const std::set<std::string> readers = find_message_readers(script);
  for (const Part& part : script.parts) {
    const Routine& routine = program.routines.at(part.name);
    Context context(program, routine.function.value());
    context.routine = &routine;
    context.reads_messages = readers.contains(part.name);
    std::vector<Code> steps{translate_body(context, script, part)};
    context.builder.set_source(part.position.source());
    context.finish(steps);
    if (!routine.gives_text) continue;
    // One that ends without a result gives an empty text.
    ir::Builder& builder = context.builder;
    const Code result = builder.global(program.variables.find_global(result_name).value());
    builder.function().body =
        builder.sequence({builder.function().body, builder.put(result, MOTE_CHAR, builder.integer(0))});
  }
}

}  // namespace mote::scripter
