#include "compiler/tinyc/globals.hpp"

#include "compiler/tinyc/declarators.hpp"
#include "compiler/tinyc/initialisers.hpp"

namespace mote::tinyc {
namespace {

using Kind = Type::Kind;

/// Describes the latest global. Function pointers are left out, for their numbers mean nothing to another version of
/// the program.
void add_members(ir::Module& module, SourceLine source, const Type& type, Member member) {
  module.charge(1 + member.dimensions.size() + member.path.size() / sizeof(std::uint64_t), source);
  if (type.is(Kind::array)) {
    member.dimensions.push_back({type.count, static_cast<std::uint32_t>(type.item->size)});
    add_members(module, source, *type.item, std::move(member));
  } else if (type.is(Kind::number)) {
    member.type = type.element;
    module.image.globals.back().members.push_back(std::move(member));
  } else {
    for (const Type::Field& field : type.fields) {
      add_members(module, source, *field.type,
                  {concat(member.path, '.', field.name), MOTE_INT, member.offset + field.offset, member.dimensions});
    }
  }
}

void check_flags(Context& context, const Declarator& declarator, const Type& type, std::uint32_t flags) {
  if ((flags & MOTE_GLOBAL_WATCHED) != 0 && !type.is(Kind::number)) {
    context.reject(declarator.position, "only a single number can be 'watch', but '", declarator.name, "' is '",
                   type.name, "'");
  }
  if ((flags & MOTE_GLOBAL_PERSISTENT) != 0 && type.innermost().is(Kind::function)) {
    context.reject(declarator.position,
                   "a function pointer cannot be 'persist'; keep a number that selects the function");
  }
  if ((flags & MOTE_GLOBAL_SHARED) == 0) return;
  if (!type.innermost().is(Kind::number))
    context.reject(declarator.position, "only numbers and arrays of them can be 'global'");
  if (declarator.name.size() > limits::shared_name) {
    context.reject(declarator.position, "the name of a 'global' variable has at most ", limits::shared_name,
                   " characters");
  }
}

Owner owner_of(std::uint32_t index, const Global& global) {
  if (!global.has(MOTE_GLOBAL_WATCHED | MOTE_GLOBAL_SHARED)) return {};
  return {index, global.has(MOTE_GLOBAL_WATCHED), global.has(MOTE_GLOBAL_SHARED)};
}

}  // namespace

void Globals::collect() {
  for (const EnumDefinition& definition : program_.syntax.enums) {
    for (const Enumerator& enumerator : definition.enumerators) {
      if (definition.is_in_function) {
        inner_enumerators_.try_emplace(enumerator.name, &enumerator);
      } else {
        add_name(enumerator.name, {.enumerator = &enumerator});
      }
    }
  }
  for (const Declaration* declaration : program_.syntax.globals) {
    for (const Declarator* declarator : declaration->declarators) {
      if (!declaration->is_typedef)
        add_name(declarator->name, {.declarator = declarator, .flags = declaration->global_flags});
    }
  }
  collect_externals();
}

void Globals::collect_externals() {
  const mote_compilation& request = program_.job.request;
  if (request.base_image == nullptr) return;
  externals_ = decode_image({reinterpret_cast<const char*>(request.base_image), request.base_image_size}).globals;
  // The latest of equal names wins, and the new code's own before that.
  for (auto global = externals_.rbegin(); global != externals_.rend(); ++global) {
    if (global->is_plain()) entries_.try_emplace(global->name, Entry{.external = &*global});
  }
}

void Globals::add_name(std::string_view name, const Entry& entry) {
  Diagnostics& diagnostics = program_.diagnostics;
  const auto clash = [&](std::string_view what, Position other) {
    diagnostics.error(entry.position(),
                      concat("'", name, "' is also the name of ", what, " at ", diagnostics.place(other)));
  };
  Entry& first = entries_.try_emplace(name, entry).first->second;
  first.flags |= entry.flags;
  if (entry.declarator == nullptr) return;
  if (first.enumerator != nullptr) clash("an enum value", first.position());
  if (const Macro* macro = program_.macros.value_at(name, UINT32_MAX); macro != nullptr && !macro->is_predefined) {
    clash("a #define", macro->name.position);
  }
  if (const Declarator* function = program_.functions.declarator_of(name)) clash("a function", function->position);
}

std::optional<Variable> Globals::find(std::string_view name) {
  if (const auto found = entries_.find(name); found != entries_.end()) return resolve(found->second);
  const auto inner = inner_enumerators_.find(name);
  if (inner == inner_enumerators_.end()) return std::nullopt;
  Context context(program_);
  return enum_constant(context, *inner->second);
}

void Globals::offer_names(NearestName& nearest) const {
  for (const auto& [name, entry] : entries_) nearest.consider(name);
}

Variable Globals::resolve(Entry& entry) {
  if (entry.variable) return *entry.variable;
  if (entry.external != nullptr) return entry.variable.emplace(link(*entry.external));
  Context context(program_);
  if (entry.enumerator != nullptr) return entry.variable.emplace(enum_constant(context, *entry.enumerator));
  const Declarator& declarator = *entry.declarator;
  const Type* type = program_.declared_types.get(&declarator, declarator.position, [&] {
    const Type& declared = variable_type(context, declarator);
    check_flags(context, declarator, declared, entry.flags);
    return &declared;
  });
  return entry.variable.emplace(allocate(std::string(declarator.name), *type, entry.flags, declarator.position));
}

Variable Globals::link(const Global& external) {
  const Member& member = external.members[0];
  const Type* type = &program_.types.number(member.type);
  for (auto dimension = member.dimensions.rbegin(); dimension != member.dimensions.rend(); ++dimension) {
    type = &program_.types.array(*type, dimension->count);
  }
  std::vector<Global>& globals = program_.job.module.image.globals;
  const auto index = static_cast<std::uint32_t>(globals.size());
  globals.emplace_back(external).flags |= Global::external;
  return {type, Variable::Storage::global, index, {}, owner_of(index, external)};
}

Variable Globals::allocate(const std::string& name, const Type& type, std::uint32_t flags, Position position) {
  ir::Module& module = program_.job.module;
  const auto index = static_cast<std::uint32_t>(module.image.globals.size());
  Global& global = module.image.globals.emplace_back(Global{name, flags, static_cast<std::uint32_t>(type.size)});
  if (global.has(MOTE_GLOBAL_WATCHED)) global.size = Global::watched_size;
  add_members(module, position.source(), type, {name});
  program_.demands.add_global(type, global.has(MOTE_GLOBAL_WATCHED));
  return {&type, Variable::Storage::global, index, position, owner_of(index, global)};
}

std::pair<Variable, bool> Globals::static_local(const void* syntax, const std::string& name, const Type& type,
                                                Position position) {
  const auto [entry, is_new] = static_locals_.try_emplace(syntax);
  if (is_new) entry->second = allocate(name, type, 0, position);
  return {entry->second, is_new};
}

ir::Code Globals::translate(Context& context, const Declarator& declarator) {
  Entry& entry = entries_.at(declarator.name);
  const Variable variable = resolve(entry);
  const bool is_repeated = entry.declarator != &declarator;
  if (is_repeated && &variable_type(context, declarator) != variable.type) {
    context.reject(declarator.position, "'", declarator.name, "' is already declared as '", variable.type->name,
                   "' at ", program_.diagnostics.place(variable.position));
  }
  if (declarator.initialiser == nullptr || entry.declarator == nullptr) return context.builder.nothing();
  return initialise(context, variable, *declarator.initialiser, is_repeated).code;
}

void Globals::check(Context& context, const Enumerator& enumerator) {
  const Variable first = resolve(entries_.at(enumerator.name));
  if (enum_constant(context, enumerator).index == first.index) return;
  context.reject(enumerator.position, "'", enumerator.name, "' already has another value at ",
                 program_.diagnostics.place(first.position));
}

void Globals::translate(ir::Function& function) {
  Context context(program_, &function);
  std::vector<ir::Code> steps;
  const auto attempt = [&](auto work) {
    context.attempt([&] {
      work();
      return nullptr;
    });
    context.temporaries.release_to(0);
  };
  for (const Declaration* declaration : program_.syntax.globals) {
    const TypeName& base = declaration->base;
    if (base.enumeration != nullptr) {
      for (const Enumerator& enumerator : base.enumeration->enumerators) attempt([&] { check(context, enumerator); });
    }
    if (base.structure != nullptr && base.structure->is_complete) attempt([&] { named_type(context, base); });
    for (const Declarator* declarator : declaration->declarators) {
      if (declaration->is_typedef) {
        attempt([&] { alias_type(context, *declarator); });
      } else {
        attempt([&] { steps.push_back(translate(context, *declarator)); });
      }
    }
  }
  function.body = context.builder.sequence(steps);
}

void Globals::finish(ir::Function& function) {
  early_code_.push_back(function.body);
  function.body = ir::Builder(program_.job.module, function).sequence(early_code_);
}

}  // namespace mote::tinyc
