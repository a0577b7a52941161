// Special variables and functions: by a definition, as a builtin of the pack scripter, or as TinyC's of that name.
#include "compiler/scripter/definitions.hpp"
#include "compiler/scripter/reader.hpp"
#include "compiler/scripter/translation.hpp"

namespace mote::scripter {
namespace {

using Kind = Expression::Kind;
using compiler::Builtin;

std::string own_name(const Expression& use) { return concat("script.", use.text, use.is(Kind::element) ? "[]" : ""); }

bool is_named(const Definition& definition, const Expression& use) {
  const std::string_view rest = definition.use.substr(std::min(use.text.size(), definition.use.size()));
  if (!definition.use.starts_with(use.text)) return false;
  return use.is(Kind::name) ? rest.empty() : rest.starts_with(use.is(Kind::call) ? '(' : '[');
}

bool matches(const Expression& pattern, const Expression& argument) {
  return pattern.is(Kind::parameter) ||
         (pattern.kind == argument.kind && pattern.text == argument.text && pattern.number == argument.number);
}

/// Programs see no integers but their own, and every call gives something.
Value as_result(Context& context, const Value& value) {
  if (value.code->type.is_void()) return {Type::number, context.builder.sequence({value.code, context.real(0)})};
  return value.type == Type::integer ? convert(context, value, Type::number) : value;
}

/// A literal that is handed on to another pack is not cut.
Value translate_whole(Context& context, const Expression& argument) {
  return argument.is(Kind::text) ? context.literal(argument.text) : translate(context, argument);
}

Value apply(Context& context, const Expression& use, const Expression& pattern, const Expression& meaning) {
  std::vector<Code> steps;
  std::vector<Value> arguments;
  for (std::size_t index = 0; index < use.operands.size(); ++index) {
    if (!pattern.operands[index].is(Kind::parameter)) continue;
    Value& value = arguments.emplace_back(translate_whole(context, use.operands[index]));
    value.code = context.keep(value.code, steps);
  }
  context.arguments = &arguments;
  context.use = use.position;
  Value result = translate(context, meaning);
  context.arguments = nullptr;
  if (result.type == Type::text && result.longest > context.string_size)
    result = concatenate(context, {&result, 1}, context.string_size);
  return {result.type, context.after(steps, result.code), result.longest};
}

std::optional<Value> translate_defined(Context& context, const Expression& use) {
  for (std::size_t index = 0; index < definitions.size(); ++index) {
    if (!is_named(definitions.at(index), use)) continue;
    const auto read = [&](std::string_view text) {
      return Reader(context.program.job, {text, use.position}, Reader::Origin::library).expression();
    };
    auto& known = context.program.definitions;
    if (!known.contains(index)) known[index] = {read(definitions.at(index).use), read(definitions.at(index).meaning)};
    const auto& [pattern, meaning] = known[index];
    if (std::ranges::equal(pattern.operands, use.operands, matches)) return apply(context, use, pattern, meaning);
  }
  return std::nullopt;
}

std::optional<Value> translate_mapping(Context& context, const Expression& use) {
  const std::vector<Expression>& operands = use.operands;
  if (operands.size() % 2 == 0) return std::nullopt;
  std::vector<Code> steps;
  const Value subject{Type::number,
                      context.keep(convert(context, translate(context, operands[0]), Type::number).code, steps)};
  Code result = subject.code;
  for (std::size_t index = operands.size() - 1; index > 0; index -= 2) {
    const Expression& test = operands[index - 1];
    if (!test.is(Kind::test)) return std::nullopt;
    const Code passes = compare(context, test.text, subject, translate(context, test.operands[0]));
    result = context.builder.choice(passes, convert(context, translate(context, operands[index]), Type::number).code,
                                    result);
  }
  return Value{Type::number, context.after(steps, result)};
}

/// See definitions.hpp.
std::optional<Value> translate_form(Context& context, const Expression& form) {
  const auto operand = [&](std::size_t index) { return translate(context, form.operands[index]); };
  ir::Builder& builder = context.builder;
  if (form.text == "when") {
    return Value{Type::number, builder.choice(translate_condition(context, form.operands[0]),
                                              convert(context, operand(1), Type::number).code,
                                              convert(context, operand(2), Type::number).code)};
  }
  if (form.text == "both")
    return Value{Type::number, builder.sequence({builder.discard(operand(0).code), operand(1).code})};
  if (form.text == "length")
    return context.number(operand(0).type == Type::array ? static_cast<float>(operand(0).variable->length) : 0);
  if (form.text == "room") {
    const auto size = static_cast<std::uint32_t>(form.operands[0].integer);
    return Value{Type::text, context.take_memory(size), size - 1};
  }
  if (form.text != "join") return std::nullopt;
  std::vector<Value> parts;
  for (const Expression& part : form.operands) parts.push_back(translate(context, part));
  return concatenate(context, parts, INT32_MAX);
}

std::optional<Value> translate_variable(Context& context, const std::string& name) {
  const compiler::Builtins& builtins = context.program.job.builtins;
  if (const Builtin* constant = builtins.find(name, MOTE_CONSTANT))
    return context.number(static_cast<float>((*constant)->value.i));
  const Builtin* variable = builtins.find(name, MOTE_VARIABLE);
  if (variable == nullptr) return std::nullopt;
  if (!is_enabled(context, *variable)) return context.number(0);
  return Value{Type::number, context.builder.convert(variable->read(context.builder), float_type)};
}

std::optional<Value> translate_builtin(Context& context, const Expression& use) {
  const bool is_in_definition = context.arguments != nullptr;
  const bool is_own = !context.program.job.builtins.named(own_name(use)).empty();
  if (!is_own && !is_in_definition && !use.is(Kind::call)) return std::nullopt;
  const std::string name = is_own ? own_name(use) : use.text;
  if (const auto variable = use.is(Kind::name) ? translate_variable(context, name) : std::nullopt) return variable;
  if (context.program.job.builtins.named(name).empty() && is_in_definition) return call(context, name);

  std::vector<Value> arguments;
  for (const Expression& operand : use.operands)
    arguments.push_back(is_own ? translate(context, operand) : translate_whole(context, operand));
  // What one builtin of a definition hands to the next is not cut.
  const bool is_handed_on = is_in_definition && name.starts_with("scripter.");
  const auto value = call_builtin(context, name, arguments, is_handed_on ? longest_member : context.string_size);
  return value ? std::optional(as_result(context, *value)) : std::nullopt;
}

}  // namespace

std::optional<Value> translate_special(Context& context, const Expression& use) {
  if (use.is(Kind::call) && use.text == "mp") return translate_mapping(context, use);
  if (use.is(Kind::call) && use.operands.size() == 1 && (use.text == "i" || use.text == "f"))
    return convert(context, translate(context, use.operands[0]), use.text == "i" ? Type::integer : Type::number);
  const auto value = context.arguments != nullptr ? translate_form(context, use) : translate_defined(context, use);
  return value ? value : translate_builtin(context, use);
}

bool is_special(const Program& program, const Expression& use) {
  if (use.is(Kind::element) && (use.text == "chg" || use.text == "diff" || use.text == "upd")) return true;
  const auto is_meant = [&](const Builtin& builtin) {
    if (!use.is(Kind::name) || builtin.is(MOTE_VARIABLE)) return true;
    const Signature& signature = builtin.signature();
    return signature.parameters.empty() || (signature.parameters.size() == 1 && signature.parameters[0].is_writable());
  };
  return std::ranges::any_of(program.job.builtins.named(own_name(use)), is_meant) ||
         std::ranges::any_of(definitions, [&](const Definition& definition) { return is_named(definition, use); });
}

const Builtin* find_assignable(const Program& program, const std::string& name) {
  const auto* definition = std::ranges::find(definitions, name, &Definition::use);
  const Builtin* builtin = program.job.builtins.find(
      definition != definitions.end() ? std::string(definition->meaning) : "script." + name, MOTE_VARIABLE);
  return builtin != nullptr && (*builtin)->is_writable ? builtin : nullptr;
}

}  // namespace mote::scripter
