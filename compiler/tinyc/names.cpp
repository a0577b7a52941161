// What a name means: a local, then a `#define`, then a name of the file, then a builtin.
#include <algorithm>

#include "compiler/tinyc/expressions.hpp"

namespace mote::tinyc {
namespace {

/// A name in a `#define` sees the definitions in force where that is used. None sees the one that it stands in.
const Macro* find_macro(Context& context, std::string_view name, const Expression& use) {
  const Context::Expansion& expansion = context.expansion;
  const Macro* macro = context.program.macros.value_at(name, (expansion.use != nullptr ? *expansion.use : use).epoch);
  return std::ranges::count(expansion.macros, macro) == 0 ? macro : nullptr;
}

Value evaluate_macro(Context& context, const Macro& macro, const Expression& use) {
  if (macro.body.empty()) return computed(context.types.integer(), context.builder.integer(1));
  Program& program = context.program;
  const Expression* body = program.macro_values.get(
      &macro, use.position, [&] { return &program.parser.parse_alone(macro.body, macro.name.position); });
  program.job.module.charge(1, context.builder.source());
  Context::Expansion& expansion = context.expansion;
  if (expansion.macros.empty()) expansion.use = &use;
  expansion.macros.push_back(&macro);
  Value value = evaluate(context, *body);
  expansion.macros.pop_back();
  if (expansion.macros.empty()) expansion.use = nullptr;
  return value;
}

std::optional<Value> evaluate_builtin(Context& context, const Expression& use) {
  for (const compiler::Builtin& builtin : context.program.job.builtins.named(use.name)) {
    if (!builtin.is(MOTE_CONSTANT) && !builtin.is(MOTE_VARIABLE)) continue;
    const Type& type = context.types.number(builtin.number_type().element);
    if (builtin.is(MOTE_CONSTANT))
      return computed(type, context.builder.constant(builtin.number_type(), builtin->value.i));
    if (!builtin->is_enabled) context.reject(use.position, builtin.how_to_enable());
    return Value{
        .type = &type, .form = Value::Form::builtin, .is_assignable = builtin->is_writable, .builtin = &builtin};
  }
  return std::nullopt;
}

std::string hint_for(Context& context, std::string_view name, bool is_called) {
  NearestName nearest(name);
  const Program& program = context.program;
  for (const auto& entry : context.names.entries()) {
    if (!is_called || (entry.meaning.type != nullptr && entry.meaning.type->is(Type::Kind::function)))
      nearest.consider(entry.name);
  }
  if (!is_called) program.globals.offer_names(nearest);
  for (const FunctionDefinition& function : program.syntax.functions) nearest.consider(function.declarator->name);
  for (const Macro& macro : program.macros.all()) {
    if ((macro.kind == Macro::Kind::function) == is_called) nearest.consider(macro.name.text);
  }
  for (const compiler::Builtin& builtin : program.job.builtins.all()) {
    const bool is_callable = builtin.is(MOTE_FUNCTION) || builtin.is(MOTE_INTRINSIC);
    if (is_callable == is_called && !builtin.is(MOTE_CALLBACK)) nearest.consider(builtin.name());
  }
  return nearest.hint();
}

}  // namespace

Value evaluate_name(Context& context, const Expression& name) {
  Program& program = context.program;
  if (const Variable* local = context.names.find(name.name)) return value_of(context, *local);
  const Macro* macro = find_macro(context, name.name, name);
  if (macro != nullptr && !(macro->is_predefined && program.globals.has(name.name)))
    return evaluate_macro(context, *macro, name);
  if (const auto global = program.globals.find(name.name)) return value_of(context, *global);
  if (const auto function = program.functions.find(name.name)) {
    return computed(program.functions.type(*function),
                    context.builder.integer(program.functions.pointer_to(*function)));
  }
  if (auto builtin = evaluate_builtin(context, name)) return std::move(*builtin);
  if (program.job.builtins.find(name.name, MOTE_FUNCTION) != nullptr &&
      !program.syntax.doubtful_names.contains(name.name)) {
    context.reject(name.position, "'", name.name, "' is a builtin function, which can only be called");
  }
  reject_unknown(context, name, name.name, false);
}

std::string_view plain_name(Context& context, const Expression& name) {
  std::string_view plain = name.name;
  for (std::size_t step = 0; step < limits::nesting && context.names.find(plain) == nullptr; ++step) {
    const Macro* macro = find_macro(context, plain, name);
    if (macro == nullptr || macro->body.size() != 1 || !macro->body[0].is(Token::Kind::name)) break;
    plain = macro->body[0].text;
  }
  return plain;
}

void reject_unknown(Context& context, const Expression& use, std::string_view name, bool is_called) {
  Program& program = context.program;
  if (program.syntax.doubtful_names.contains(name) || !context.unknown_names.insert(name).second) throw Rejected{};
  for (const Macro& macro : program.macros.all()) {
    if (macro.name.text != name || macro.kind == Macro::Kind::value) continue;
    context.reject(use.position, "the macro '", name, "' is not expanded here; it must be defined before its use",
                   macro.kind == Macro::Kind::function ? ", and called with brackets" : "");
  }
  for (const FunctionDefinition& function : program.syntax.functions) {
    if (function.declarator->name != name) continue;
    context.reject(use.position, "'", name, "' is declared at ",
                   program.diagnostics.place(function.declarator->position), ", but never defined");
  }
  context.reject(use.position, is_called ? "unknown function '" : "unknown name '", name, "'",
                 hint_for(context, name, is_called));
}

}  // namespace mote::tinyc
