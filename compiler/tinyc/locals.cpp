#include "compiler/tinyc/locals.hpp"

#include <algorithm>

#include "compiler/tinyc/declarators.hpp"
#include "compiler/tinyc/initialisers.hpp"

namespace mote::tinyc {
namespace {

using Storage = Variable::Storage;

void declare_enum(Context& context, const EnumDefinition& definition) {
  context.program.job.module.charge(definition.enumerators.size(), context.builder.source());
  for (const Enumerator& enumerator : definition.enumerators) {
    Variable constant;
    context.attempt([&] {
      constant = enum_constant(context, enumerator);
      return nullptr;
    });
    context.names.add(enumerator.name, constant);
  }
}

Variable allocate(Context& context, const Type& type, Position position) {
  if (!context.specialised_for) context.program.demands.add_local(type, context.builder.function());
  if (type.is_scalar())
    return {&type, Storage::local, context.builder.add_local(type.value_type(), type.element), position};
  return {&type, Storage::frame, context.builder.add_memory(type.size), position};
}

/// A constant is given before the program starts, and any other value when the declaration is first reached.
Code declare_static(Context& context, const Declarator& declarator, const Type& type) {
  ir::Builder& builder = context.builder;
  Globals& globals = context.program.globals;
  const std::string name = concat(builder.function().name, '.', declarator.name);
  const auto [variable, is_new] = globals.static_local(&declarator, name, type, declarator.position);
  context.names.add(declarator.name, variable);
  if (declarator.initialiser == nullptr) return builder.nothing();
  const Initialisation initialisation = initialise(context, variable, *declarator.initialiser);
  if (initialisation.is_constant) {
    if (is_new) globals.add_early_code(initialisation.code);
    return builder.nothing();
  }
  const Variable flag =
      globals.static_local(declarator.initialiser, name + ".ready", context.types.integer(), declarator.position).first;
  const Code is_ready = builder.global(flag.index);
  return builder.when(builder.negation(builder.get(is_ready, MOTE_INT)),
                      builder.sequence({builder.put(is_ready, MOTE_INT, builder.integer(1)), initialisation.code}));
}

const Type& type_or_give_up(Context& context, const Declarator& declarator) {
  try {
    return variable_type(context, declarator);
  } catch (const Rejected&) {
    context.names.add(declarator.name, {});
    throw;
  }
}

Code declare(Context& context, const Declarator& declarator, bool is_static, bool is_from_for) {
  const Type& type = type_or_give_up(context, declarator);
  Variable* earlier = context.names.find_in_innermost(declarator.name);
  if (earlier != nullptr && earlier->type == nullptr) earlier = nullptr;
  const bool is_same = earlier != nullptr && earlier->type == &type && earlier->storage != Storage::constant;
  // The variable of a `for` lives on, but must not stand in the way of what is valid C.
  if (earlier != nullptr && !is_same && !earlier->is_from_for && !is_from_for) {
    context.reject(declarator.position, "'", declarator.name, "' is already declared as '", earlier->type->name,
                   "' at ", context.program.diagnostics.place(earlier->position));
  }
  if (is_static && (!is_same || earlier->storage != Storage::global)) return declare_static(context, declarator, type);

  Variable variable = is_same ? *earlier : allocate(context, type, declarator.position);
  variable.is_from_for = is_from_for;
  context.names.add(declarator.name, variable);
  if (declarator.initialiser == nullptr) return context.builder.nothing();
  return initialise(context, variable, *declarator.initialiser, is_same).code;
}

}  // namespace

Code declare_locals(Context& context, const Declaration& declaration, bool is_from_for) {
  if (declaration.base.enumeration != nullptr) declare_enum(context, *declaration.base.enumeration);
  // A type must be worked out in the scope of its definition.
  if (declaration.declarators.empty() && declaration.base.structure != nullptr &&
      declaration.base.structure->is_complete) {
    named_type(context, declaration.base);
  }
  std::vector<Code> steps;
  for (const Declarator* declarator : declaration.declarators) {
    steps.push_back(context.attempt([&] {
      if (!declaration.is_typedef) return declare(context, *declarator, declaration.is_static, is_from_for);
      alias_type(context, *declarator);
      return context.builder.nothing();
    }));
  }
  return context.builder.sequence(steps);
}

bool needs_own_scope(Context& context, const Declaration& declaration) {
  return std::ranges::any_of(declaration.declarators, [&](const Declarator* declarator) {
    const Variable* local = context.names.find(declarator->name);
    return local != nullptr ? !local->is_from_for : context.program.globals.has(declarator->name);
  });
}

}  // namespace mote::tinyc
