// Calls of the functions that packs declare, and the intrinsics on watch variables.
#include <algorithm>

#include "compiler/tinyc/expressions.hpp"
#include "kernel/bytecode/verifier.hpp"
#include "mote/cpp/conversion.hpp"

namespace mote::tinyc {
namespace {

using compiler::Builtin;
using Kind = Type::Kind;
using Role = Parameter::Kind;

std::optional<Value> evaluate_intrinsic(Context& context, const Expression& call, std::string_view name) {
  if (name != "changed" && name != "delta" && name != "written" && name != "snapshot") return std::nullopt;
  if (call.operands.size() != 2)
    context.reject(call.position, "'", name, "' takes 1 argument, not ", call.operands.size() - 1);
  const Value variable = evaluate(context, *call.operands[1]);
  if (!variable.owner.is_watched)
    context.reject(variable.position, "'", name, "' takes a global that is declared with 'watch'");

  ir::Builder& builder = context.builder;
  const mote_type element = variable.type->element;
  const bool is_float = variable.type->is_float();
  const Code global = builder.global(variable.owner.global);
  const Code shadow = builder.field(global, Global::shadow_offset, sizeof(std::int32_t));
  const Code written = builder.field(global, Global::written_offset, sizeof(std::int32_t));
  const Code now = builder.get(global, element);
  Code result = builder.get(written, MOTE_INT);
  if (name == "changed")
    result = builder.binary(is_float ? Opcode::float_not_equal : Opcode::not_equal, now, builder.get(shadow, element));
  if (name == "delta")
    result = builder.binary(is_float ? Opcode::float_subtract : Opcode::subtract, now, builder.get(shadow, element));
  if (name == "snapshot")
    result = builder.sequence({builder.put(shadow, element, now), builder.put(written, MOTE_INT, builder.integer(0))});
  return computed(context.types.number(result->type.element), result);
}

compiler::Argument describe_argument(const Value& value) {
  if (value.type->holds_numbers()) return {value.type->value_type(), value.literal.has_value()};
  if (!value.is(Kind::number)) return {};
  const bool is_variable =
      value.is_assignable && value.form != Value::Form::builtin && value.type->size == sizeof(std::int32_t);
  const bool may_be_mode = value.form == Value::Form::computed && !value.type->is_float();
  return {value.type->value_type(), false, is_variable, may_be_mode ? value.code->constant() : std::nullopt};
}

std::string describe_parameter(const Parameter& parameter) {
  switch (parameter.kind) {
    case Role::number: return "a number";
    case Role::mode: return concat("the constant ", parameter.mode);
    case Role::reference: return concat("a variable of type ", type_name(parameter.number_type()));
    case Role::value: return "a number or a string";
    case Role::array: break;
    default: return "a string literal";
  }
  switch (parameter.element) {
    case Parameter::Class::text: return parameter.is_const ? "a string" : "a char array";
    case Parameter::Class::real: return "a float array";
    case Parameter::Class::any: return "an array of numbers";
    default: return "an array of integers";
  }
}

[[noreturn]] void reject_arguments(Context& context, std::string_view name, std::span<const Value> arguments,
                                   Position position) {
  std::vector<std::string> declarations;
  std::vector<const Builtin*> candidates;
  for (const Builtin& builtin : context.program.job.builtins.named(name)) {
    if (!builtin.is(MOTE_FUNCTION)) continue;
    declarations.push_back(builtin.declaration());
    if (builtin.signature().takes(arguments.size())) candidates.push_back(&builtin);
  }
  if (declarations.empty())
    context.reject(position, "this needs the builtin '", name, "', which no installed pack has");
  const std::string forms = join(declarations, " or ");
  if (candidates.empty())
    context.reject(position, "'", name, "' does not take ", counted(arguments.size(), "argument"), "; it is ", forms);
  for (std::size_t index = 0; candidates.size() == 1 && index < arguments.size(); ++index) {
    const Parameter& parameter = candidates[0]->signature().parameter_for(index);
    if (compiler::misfit(parameter, describe_argument(arguments[index]))) continue;
    context.reject(arguments[index].position, "argument ", index + 1, " of '", name, "' must be ",
                   describe_parameter(parameter), ", but this is ", describe(arguments[index]));
  }
  std::vector<std::string> given;
  for (const Value& argument : arguments) given.push_back(describe(argument));
  context.reject(position, "'", name, "' does not take ", join(given, ", "), "; it is ", forms);
}

void check_format(Context& context, const Value& format, std::span<const Value> values) {
  if (values.empty()) return;
  std::vector<Conversion> conversions;
  scan_format(
      *format.literal, values.size() == 1 ? 1 : SIZE_MAX, [](std::string_view /*text*/) {},
      [&](const Conversion& conversion) { conversions.push_back(conversion); });
  if (values.size() > 1 && conversions.size() != values.size()) {
    context.reject(format.position, "the format has ", counted(conversions.size(), "conversion"), " for ",
                   counted(values.size(), "value"));
  }
  for (std::size_t index = 0; index < conversions.size(); ++index) {
    if (conversions[index].takes_text() == values[index].is(Kind::array)) continue;
    context.reject(values[index].position, "'%", conversions[index].letter, "' takes a ",
                   conversions[index].takes_text() ? "string" : "number", ", but this is ", describe(values[index]));
  }
}

void check_function_name(Context& context, const Value& name) {
  Program& program = context.program;
  if (program.functions.find(*name.literal) || program.job.request.base_image != nullptr) return;
  if (program.syntax.doubtful_names.contains(*name.literal)) throw Rejected{};
  NearestName nearest(*name.literal);
  for (const FunctionDefinition& function : program.syntax.functions) nearest.consider(function.declarator->name);
  context.reject(name.position, "the program has no function '", *name.literal, "'", nearest.hint());
}

/// `arguments` starts with the one to pass.
std::pair<Code, ValueType> pass(Context& context, const Parameter& parameter, std::span<const Value> arguments) {
  const Value& argument = arguments.front();
  const ValueType number = parameter.number_type();
  switch (parameter.kind) {
    case Role::number:
    case Role::mode:
      if (!argument.literal) return {context.builder.convert(read_number(context, argument), number), number};
      context.warn(argument.position, "this builtin takes a number here, not a string");
      return {context.builder.constant(number, 0), number};
    case Role::reference:
      if (parameter.is_global && argument.is_in_frame)
        context.reject(argument.position, "this builtin keeps the variable, so it must be a global");
      return {address_of(context, argument), {number.element, true}};
    case Role::format: check_format(context, argument, arguments.subspan(1)); break;
    case Role::function: check_function_name(context, argument); break;
    default: break;
  }
  if (argument.is(Kind::number)) return {read_number(context, argument), argument.type->value_type()};
  return {parameter.is_writable() ? argument.code : argument.for_reading(), argument.type->value_type()};
}

}  // namespace

Value call_builtin(Context& context, std::string_view name, std::span<const Value> arguments, Position position) {
  // Each side of `print(c ? "text" : array)` gets its own overload.
  if (arguments.size() == 1 && arguments[0].arms) {
    const Value::Arms& arms = *arguments[0].arms;
    const Value then = call_builtin(context, name, {&arms.then, 1}, position);
    const Value otherwise = call_builtin(context, name, {&arms.otherwise, 1}, position);
    if (then.type == otherwise.type)
      return computed(*then.type, context.builder.choice(arms.condition, then.code, otherwise.code));
  }
  if (arguments.size() > image_limits::parameters)
    context.reject(position, "a call has at most ", image_limits::parameters, " arguments");
  std::vector<compiler::Argument> descriptions;
  for (const Value& argument : arguments) descriptions.push_back(describe_argument(argument));
  const Builtin* builtin = context.program.job.builtins.choose(name, descriptions);
  if (builtin == nullptr) reject_arguments(context, name, arguments, position);
  if (!(*builtin)->is_enabled) context.reject(position, builtin->how_to_enable());

  const Signature& signature = builtin->signature();
  std::vector<Code> codes(arguments.size());
  std::vector<ValueType> types(arguments.size());
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    std::tie(codes[index], types[index]) = pass(context, signature.parameter_for(index), arguments.subspan(index));
  }
  context.move_to(position);
  Code call = builtin->call(context.builder, codes, std::move(types));
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const Parameter& parameter = signature.parameter_for(index);
    if (parameter.is_writable() && !parameter.is_global) call = after_write(context, arguments[index], call);
  }
  return computed(context.types.number(signature.result.element), call);
}

std::optional<Value> evaluate_builtin_call(Context& context, const Expression& call, std::string_view name) {
  if (auto result = evaluate_intrinsic(context, call, name)) return result;
  const Builtin* first = context.program.job.builtins.find(name, MOTE_FUNCTION);
  if (first == nullptr) return std::nullopt;
  std::vector<Value> arguments;
  for (const Expression* operand : std::span(call.operands).subspan(1)) {
    const auto takes_variable = [&](const Builtin& builtin) {
      return builtin.is(MOTE_FUNCTION) && builtin.signature().takes(call.operands.size() - 1) &&
             builtin.signature().parameter_for(arguments.size()).kind == Role::reference;
    };
    const bool is_marked = operand->is(Expression::Kind::address) &&
                           std::ranges::any_of(context.program.job.builtins.named(name), takes_variable);
    arguments.push_back(evaluate(context, is_marked ? *operand->operands[0] : *operand));
  }
  return call_builtin(context, name, arguments, call.position);
}

}  // namespace mote::tinyc
