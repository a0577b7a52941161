// Calls of the program's own functions, by name and through pointers.
#include "compiler/tinyc/expressions.hpp"

namespace mote::tinyc {
namespace {

using Kind = Type::Kind;

bool is_same_storage(const Type& first, const Type& second) {
  if (!first.is(Kind::number) || !second.is(Kind::number)) return &first == &second;
  return first.element == second.element || (first.size == 1 && second.size == 1);
}

bool array_fits(const Type& parameter, const Type& argument) {
  if (!argument.is(Kind::array)) return false;
  if (!parameter.holds_numbers() || !argument.holds_numbers()) return &parameter.innermost() == &argument.innermost();
  return (parameter.element == MOTE_FLOAT) == (argument.element == MOTE_FLOAT);
}

Code pass(Context& context, const Type::Parameter& parameter, const Value& argument, Binding& binding) {
  const Type& type = *parameter.type;
  if (type.is(Kind::array)) {
    if (!array_fits(type, *argument.type))
      context.reject(argument.position, "expected an array (", type.name, "), but this is ", describe(argument));
    if (argument.type->holds_text())
      context.program.longest_text = std::max(context.program.longest_text, argument.most_elements());
    binding = {argument.type->element, argument.owner};
    return argument.for_reading();
  }
  if (parameter.is_reference) {
    if (!argument.is_assignable || argument.form == Value::Form::builtin) {
      context.reject(argument.position, "a '&' parameter takes a variable, an element or a field of the program");
    }
    if (!is_same_storage(type, *argument.type))
      context.reject(argument.position, "the parameter is '", type.name, "&', but this is ", describe(argument));
    binding.owner = argument.owner;
    return address_of(context, argument);
  }
  if (type.is_scalar()) return read_as(context, argument, type);
  const Value copy = scratch_value(context, type);
  return context.builder.sequence({copy_struct(context, copy, argument), copy.code});
}

/// A struct is returned into the caller's memory, which is passed before the arguments.
class Call {
 public:
  Call(Context& context, const Expression& call, const Type& type, std::string_view callee)
      : context_(context), position_(call.position), result_(*type.item), bindings_(declared_bindings(type)) {
    if (const std::size_t count = call.operands.size() - 1; count != type.parameters.size()) {
      context.reject(call.position, callee, " takes ", counted(type.parameters.size(), "argument"), ", not ", count);
    }
    if (result_.is(Kind::structure)) arguments_.push_back(scratch_value(context, result_).code);
    for (std::size_t index = 0; index < type.parameters.size(); ++index) {
      arguments_.push_back(
          pass(context, type.parameters[index], evaluate(context, *call.operands[index + 1]), bindings_[index]));
    }
  }

  [[nodiscard]] const Bindings& bindings() const { return bindings_; }
  void add(Code argument) { arguments_.push_back(argument); }

  Value make(Opcode opcode, std::uint32_t target) {
    ir::Builder& builder = context_.builder;
    context_.move_to(position_);
    if (!result_.is(Kind::structure))
      return computed(result_, builder.call(opcode, target, result_.value_type(), arguments_));
    return in_memory(result_,
                     builder.sequence({builder.call(opcode, target, void_type, arguments_), arguments_.front()}));
  }

 private:
  Context& context_;
  Position position_;
  const Type& result_;
  Bindings bindings_;
  std::vector<Code> arguments_;
};

Value call_directly(Context& context, const Expression& expression, std::size_t function, std::string_view name) {
  Functions& functions = context.program.functions;
  Call call(context, expression, functions.type(function), concat("'", name, "'"));
  return call.make(Opcode::call, functions.instance(function, call.bindings(), expression.position));
}

Value call_through_pointer(Context& context, const Expression& expression) {
  ir::Builder& builder = context.builder;
  const Value pointer = evaluate(context, *expression.operands[0]);
  if (!pointer.is(Kind::function))
    context.reject(expression.position, "only a function can be called, but this is ", describe(pointer));
  // The pointer is read before the arguments, but passed after them.
  const ir::LocalId saved = context.temporaries.take(int_type);
  const Code save = builder.set_local(saved, read_scalar(context, pointer));
  Call call(context, expression, *pointer.type, concat("this function (", pointer.type->name, ')'));
  call.add(builder.get_local(saved));
  Value result = call.make(Opcode::call_indirect,
                           context.program.functions.table(*pointer.type, call.bindings(), expression.position));
  result.code = builder.sequence({save, result.code});
  return result;
}

}  // namespace

Value evaluate_call(Context& context, const Expression& call) {
  if (!call.operands[0]->is(Expression::Kind::name)) return call_through_pointer(context, call);
  Program& program = context.program;
  const std::string_view name = plain_name(context, *call.operands[0]);
  const Variable* local = context.names.find(name);
  const std::optional<Variable> variable = local != nullptr ? std::optional(*local) : program.globals.find(name);
  if (variable && variable->type != nullptr && variable->type->is(Kind::function))
    return call_through_pointer(context, call);
  if (const auto function = program.functions.find(name)) return call_directly(context, call, *function, name);
  if (auto result = evaluate_builtin_call(context, call, name)) return std::move(*result);
  if (variable || program.macros.value_at(name, call.epoch) != nullptr) return call_through_pointer(context, call);
  reject_unknown(context, call, name, true);
}

}  // namespace mote::tinyc
