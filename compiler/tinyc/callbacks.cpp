#include "compiler/tinyc/callbacks.hpp"

namespace mote::tinyc {
namespace {

/// One slip, or two in a long name.
constexpr std::size_t letters_per_slip = 6;

bool takes_what_it_gets(const Type& type, const Signature& callback) {
  if (type.parameters.size() > callback.parameters.size()) return false;
  for (std::size_t index = 0; index < type.parameters.size(); ++index) {
    const Type::Parameter& parameter = type.parameters[index];
    const bool is_array = callback.parameters[index].kind == Parameter::Kind::array;
    if (is_array ? !parameter.type->holds_numbers() : !parameter.type->is(Type::Kind::number) || parameter.is_reference)
      return false;
  }
  return true;
}

void check(Program& program, const Declarator& function, std::span<const compiler::Builtin* const> callbacks) {
  const auto warn = [&](const std::string& message) { program.diagnostics.warning(function.position, message); };
  const bool is_used = program.functions.is_used(function.name);
  if (const compiler::Builtin* callback = program.job.builtins.find(function.name, MOTE_CALLBACK)) {
    if (!(*callback)->is_enabled && !is_used) return warn("this is never called: " + callback->how_to_enable());
    if (takes_what_it_gets(program.functions.type(*program.functions.find(function.name)), callback->signature()))
      return;
    return warn(concat("these parameters do not fit the callback ", callback->declaration()));
  }
  if (is_used) return;
  NearestName nearest(function.name, std::min<std::size_t>(function.name.size() / letters_per_slip, 2));
  for (const compiler::Builtin* callback : callbacks) nearest.consider(callback->name());
  if (!nearest.best().empty())
    warn(concat("'", function.name, "' is never called; did you mean the callback '", nearest.best(), "'?"));
}

}  // namespace

void check_callbacks(Program& program) {
  std::vector<const compiler::Builtin*> callbacks;
  for (const compiler::Builtin& builtin : program.job.builtins.all()) {
    if (builtin.is(MOTE_CALLBACK)) callbacks.push_back(&builtin);
  }
  for (const FunctionDefinition& definition : program.syntax.functions) {
    try {
      if (definition.body != nullptr) check(program, *definition.declarator, callbacks);
    } catch (const Rejected&) {
      // Its type has had an error.
    }
  }
}

}  // namespace mote::tinyc
