#include "compiler/tinyc/declarators.hpp"

#include <unordered_set>

#include "compiler/tinyc/expressions.hpp"
#include "compiler/tinyc/initialisers.hpp"
#include "kernel/bytecode/arithmetic.hpp"
#include "kernel/bytecode/verifier.hpp"

namespace mote::tinyc {
namespace {

using Kind = Type::Kind;

const Type& checked_size(Context& context, const Type& type, Position position) {
  if (type.size > image_limits::object_size) {
    context.reject(position, "this would take ", type.size, " bytes; the most for one variable is ",
                   image_limits::object_size);
  }
  return type;
}

/// Without the first dimension if that is empty: then the result has a count of 0.
const Type& declared_type(Context& context, const Declarator& declarator) {
  const Type* type =
      declarator.is_function_pointer ? &function_type(context, declarator) : &named_type(context, declarator.base);
  for (std::size_t index = declarator.dimensions.size(); index-- > 0;) {
    const Expression* size = declarator.dimensions[index];
    if (type->is(Kind::nothing)) context.reject(declarator.position, "there are no arrays of void");
    if (type->is(Kind::array) && type->item->is(Kind::array))
      context.reject(declarator.position, "an array has at most two dimensions");
    if (type->is(Kind::array) && type->count == 0)
      context.reject(declarator.position, "only an array's first size can be left out");
    const std::int32_t count = size != nullptr ? constant_integer(context, *size, "an array's size") : 0;
    if (size != nullptr && count <= 0)
      context.reject(size->position, "an array's size must be at least 1, but this is ", count);
    type = &checked_size(context, context.types.array(*type, count), declarator.position);
  }
  return *type;
}

void note_text(Context& context, const Type& type) {
  if (type.holds_text()) context.program.longest_text = std::max(context.program.longest_text, type.cells);
}

const Type& storable_type(Context& context, const Declarator& declarator) {
  const Type& type = declared_type(context, declarator);
  if (type.is(Kind::nothing)) context.reject(declarator.position, "only a function's result can be void");
  return context.types.standing_alone(type);
}

const Type& struct_type(Context& context, const StructDefinition& definition) {
  if (!definition.is_complete) context.reject(definition.position, "struct '", definition.name, "' is never defined");
  if (definition.fields.empty()) context.reject(definition.position, "a struct needs at least one field");
  std::vector<Type::Field> fields;
  std::unordered_set<std::string_view> names;
  for (const Declarator* field : definition.fields) {
    const Type& type = storable_type(context, *field);
    if (type.is(Kind::array) && type.count == 0)
      context.reject(field->position, "the array '", field->name, "' needs a size");
    if (type.is(Kind::array) && type.item->is(Kind::array)) {
      context.reject(field->position, "a field has at most one dimension; flatten it, or make its rows structs");
    }
    if (!names.insert(field->name).second)
      context.reject(field->position, "the struct already has a field '", field->name, "'");
    note_text(context, type);
    fields.push_back({field->name, &type});
  }
  const Type& type = context.types.add_struct(definition.name, std::move(fields));
  if (type.depth > limits::struct_nesting || type.leaves > limits::fields) {
    context.reject(definition.position, "a struct holds at most ", limits::fields, " fields, and structs ",
                   limits::struct_nesting, " deep");
  }
  return checked_size(context, type, definition.position);
}

Type::Parameter parameter_type(Context& context, const Declarator& declarator) {
  const Type& type = storable_type(context, declarator);
  if (type.is(Kind::array)) return {&context.types.array(*type.item, 0)};
  return {&type, declarator.is_reference};
}

}  // namespace

const Type& named_type(Context& context, const TypeName& name) {
  if (name.alias != nullptr) return alias_type(context, *name.alias);
  if (name.primitive != nullptr)
    return name.primitive->is_bool ? context.types.boolean() : context.types.number(name.primitive->element);
  return *context.program.declared_types.get(name.structure, name.position,
                                             [&] { return &struct_type(context, *name.structure); });
}

const Type& alias_type(Context& context, const Declarator& declarator) {
  return *context.program.declared_types.get(&declarator, declarator.position,
                                             [&] { return &declared_type(context, declarator); });
}

const Type& variable_type(Context& context, const Declarator& declarator) {
  const Type* type = &storable_type(context, declarator);
  if (type->is(Kind::array) && type->count == 0) {
    const std::uint32_t count =
        declarator.initialiser != nullptr ? count_items(context, *type, *declarator.initialiser) : 0;
    if (count == 0)
      context.reject(declarator.position, "the array '", declarator.name, "' needs a size, or values to take it from");
    type = &checked_size(context, context.types.array(*type->item, count), declarator.position);
  }
  note_text(context, *type);
  return *type;
}

const Type& function_type(Context& context, const Declarator& declarator) {
  const Type& result = context.types.standing_alone(named_type(context, declarator.base));
  if (result.is(Kind::array))
    context.reject(declarator.position, "a function cannot return an array; pass one to fill");
  std::vector<Type::Parameter> parameters;
  for (const Declarator* parameter : declarator.parameters) parameters.push_back(parameter_type(context, *parameter));
  return context.types.function(result, std::move(parameters));
}

std::int32_t constant_integer(Context& context, const Expression& expression, std::string_view what) {
  const Value value = evaluate(context, expression);
  const auto constant = read_integer(context, value, what)->constant();
  if (!constant) {
    context.reject(value.position, what, " must be a constant",
                   value.is_assignable ? "; name it with #define or enum, not with a variable" : "");
  }
  return *constant;
}

Variable enum_constant(Context& context, const Enumerator& enumerator) {
  std::int32_t base = 0;
  if (enumerator.base != nullptr) {
    base = context.program.enum_values.get(enumerator.base, enumerator.position, [&] {
      return constant_integer(context, *enumerator.base, "an enum's value");
    });
  }
  const auto value = static_cast<std::uint32_t>(compute(Opcode::add, base, enumerator.distance));
  return {&context.types.integer(), Variable::Storage::constant, value, enumerator.position};
}

}  // namespace mote::tinyc
