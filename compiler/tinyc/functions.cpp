#include "compiler/tinyc/functions.hpp"

#include "compiler/tinyc/declarators.hpp"
#include "compiler/tinyc/statements.hpp"

namespace mote::tinyc {
namespace {

using Kind = Type::Kind;

/// Against the limit on a program's size, whatever its body.
constexpr std::size_t nodes_per_instance = 50;

FunctionType lower(const Type& function, const Bindings& bindings) {
  FunctionType type;
  if (function.item->is(Kind::structure)) {
    type.parameters.push_back(reference_type);
  } else {
    type.result = function.item->value_type();
  }
  for (std::size_t index = 0; index < bindings.size(); ++index) {
    const Type::Parameter& parameter = function.parameters[index];
    const bool is_number = parameter.type->is_scalar() && !parameter.is_reference;
    type.parameters.push_back(is_number ? parameter.type->value_type() : ValueType{bindings[index].element, true});
  }
  return type;
}

void declare_parameters(Context& context, const Declarator& declarator, const Type& type, const Bindings& bindings) {
  ir::Builder& builder = context.builder;
  if (type.item->is(Kind::structure)) builder.add_local(reference_type);
  for (std::size_t index = 0; index < bindings.size(); ++index) {
    const Declarator& syntax = *declarator.parameters[index];
    const Type& parameter = context.types.with_element(*type.parameters[index].type, bindings[index].element);
    const bool is_number = parameter.is_scalar() && !type.parameters[index].is_reference;
    if (!syntax.name.empty() && context.names.find(syntax.name) != nullptr) {
      context.program.diagnostics.error(syntax.position,
                                        concat("the function already has a parameter '", syntax.name, "'"));
    }
    const ir::LocalId local = builder.add_local(is_number ? parameter.value_type() : reference_type, parameter.element);
    context.names.add(syntax.name, {&parameter, is_number ? Variable::Storage::local : Variable::Storage::reference,
                                    local, syntax.position, bindings[index].owner});
    if (!context.specialised_for) context.program.demands.add_local(context.types.integer(), builder.function());
  }
}

}  // namespace

Bindings declared_bindings(const Type& function) {
  Bindings bindings;
  for (const Type::Parameter& parameter : function.parameters) bindings.push_back({parameter.type->element});
  return bindings;
}

void Functions::collect() {
  ir::Module& module = program_.job.module;
  for (const FunctionDefinition& definition : program_.syntax.functions) {
    const Declarator& declarator = *definition.declarator;
    if (definition.body == nullptr) continue;
    if (const Declarator* earlier = declarator_of(declarator.name)) {
      program_.diagnostics.error(declarator.position, concat("'", declarator.name, "' is already defined at ",
                                                             program_.diagnostics.place(earlier->position)));
      continue;
    }
    by_name_[declarator.name] = functions_.size();
    functions_.push_back({&definition, static_cast<std::uint32_t>(module.functions.size())});
    module.functions.emplace_back();
  }
}

std::optional<std::size_t> Functions::find(std::string_view name) {
  const auto found = by_name_.find(name);
  if (found == by_name_.end()) return std::nullopt;
  functions_[found->second].is_used = true;
  return found->second;
}

const Declarator* Functions::declarator_of(std::string_view name) const {
  const auto found = by_name_.find(name);
  return found != by_name_.end() ? functions_[found->second].definition->declarator : nullptr;
}

const Type& Functions::type(std::size_t function) {
  const Declarator& declarator = *functions_[function].definition->declarator;
  return *program_.declared_types.get(&declarator, declarator.position, [&] {
    Context context(program_);
    return &function_type(context, declarator);
  });
}

std::uint32_t Functions::instance(std::size_t function, const Bindings& bindings, Position call) {
  if (bindings == declared_bindings(type(function))) return functions_[function].declared_instance;
  ir::Module& module = program_.job.module;
  const auto [entry, is_new] = instances_.try_emplace({function, bindings}, module.functions.size());
  if (is_new) {
    module.charge(nodes_per_instance + bindings.size(), call.source());
    module.functions.emplace_back();
    waiting_.push_back({function, bindings, entry->second, call});
  }
  return entry->second;
}

std::int32_t Functions::pointer_to(std::size_t function) {
  if (functions_[function].pointer == 0) {
    pointed_to_.push_back(function);
    functions_[function].pointer = static_cast<std::int32_t>(pointed_to_.size());
  }
  return functions_[function].pointer;
}

std::uint32_t Functions::table(const Type& type, const Bindings& bindings, Position call) {
  const auto [entry, is_new] = table_numbers_.try_emplace({&type, bindings}, tables_.size());
  if (is_new) {
    tables_.push_back({&type, bindings, call});
    program_.job.module.image.tables.push_back({lower(type, bindings), {0}});
  }
  return entry->second;
}

void Functions::fill_tables() {
  for (std::size_t index = 0; index < tables_.size(); ++index) {
    const Table& table = tables_[index];
    std::vector<std::uint32_t>& entries = program_.job.module.image.tables[index].entries;
    program_.job.module.charge(pointed_to_.size() + 2 - entries.size(), table.call.source());
    while (entries.size() <= pointed_to_.size()) {
      const std::size_t function = pointed_to_[entries.size() - 1];
      entries.push_back(&type(function) == table.type ? instance(function, table.bindings, table.call) + 1 : 0);
    }
  }
}

void Functions::check_prototype(const Declarator& prototype) {
  const auto found = by_name_.find(prototype.name);
  if (found == by_name_.end()) return;
  Context context(program_);
  if (&function_type(context, prototype) == &type(found->second)) return;
  context.reject(prototype.position, "this differs from the definition of '", prototype.name, "' at ",
                 program_.diagnostics.place(declarator_of(prototype.name)->position));
}

void Functions::translate(const Instance& instance) {
  const FunctionDefinition& definition = *functions_[instance.function].definition;
  const Declarator& declarator = *definition.declarator;
  const Type& type = this->type(instance.function);
  ir::Function& function = program_.job.module.functions[instance.number];
  function = {std::string(declarator.name), !instance.call, lower(type, instance.bindings),
              declarator.position.source()};

  Context context(program_, &function);
  context.result = type.item;
  context.specialised_for = instance.call;
  declare_parameters(context, declarator, type, instance.bindings);
  ir::Builder& builder = context.builder;
  function.body = translate_parts(context, *definition.body);
  if (type.item->is(Kind::structure)) {
    function.body = builder.sequence({function.body, builder.perform(Opcode::clear, {builder.get_local(0)})});
  }
}

void Functions::translate_all() {
  for (const FunctionDefinition& definition : program_.syntax.functions) {
    const auto found = by_name_.find(definition.declarator->name);
    try {
      if (definition.body == nullptr) {
        check_prototype(*definition.declarator);
      } else if (const Function& function = functions_[found->second]; function.definition == &definition) {
        translate({found->second, declared_bindings(type(found->second)), function.declared_instance});
      }
    } catch (const Rejected&) {
      // Its type has had an error.
    }
  }
  while (!program_.diagnostics.has_errors()) {
    if (waiting_.empty()) fill_tables();
    if (waiting_.empty()) break;
    translate(waiting_.front());
    waiting_.pop_front();
  }
}

}  // namespace mote::tinyc
