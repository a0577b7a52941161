#include "compiler/scripter/context.hpp"

#include <bit>

namespace mote::scripter {

std::uint32_t Program::add_function(const std::string& name, bool is_exported, const FunctionType& type,
                                    Position position) {
  ir::Function& function = job.module.functions.emplace_back(ir::Function{name, is_exported, type, position.source()});
  for (const ValueType parameter : type.parameters) function.locals.push_back({parameter});
  return static_cast<std::uint32_t>(job.module.functions.size() - 1);
}

Context::Context(Program& whole, std::uint32_t function)
    : program(whole), builder(whole.job.module, whole.job.module.functions[function]) {
  builder.set_source(builder.function().source);
}

void Context::finish(std::vector<Code> steps) {
  builder.function().body = builder.block(exit, builder.sequence(steps));
}

ir::LocalId Context::take_local(ValueType type) {
  const std::size_t pool = std::string_view("ifrv").find(type.letter());
  if (taken_.at(pool) == pools_.at(pool).size())
    pools_.at(pool).push_back(type.is_void() ? builder.add_memory(0) : builder.add_local(type));
  return pools_.at(pool)[taken_.at(pool)++];
}

Code Context::take_memory(std::uint32_t size) {
  const ir::LocalId local = take_local(void_type);
  std::uint32_t& room = builder.function().locals[local].size;
  room = std::max(room, size);
  return builder.field(builder.address_of(local), 0, size);
}

Code Context::keep(Code code, std::vector<Code>& steps) {
  if (code->constant() || (code->type.is_array && !code->has_effects)) return code;
  const ir::LocalId local = take_local(code->type.is_array ? ValueType{MOTE_CHAR, true} : code->type);
  steps.push_back(builder.set_local(local, code));
  return builder.get_local(local);
}

Code Context::after(std::vector<Code> steps, Code value) {
  steps.push_back(value);
  return builder.sequence(steps);
}

Code Context::real(float number) { return builder.constant(float_type, std::bit_cast<std::int32_t>(number)); }

Value Context::literal(const std::string& text) {
  return {Type::text, builder.bytes(text + '\0'), static_cast<std::uint32_t>(text.size()), nullptr, true};
}

Value Context::nothing(Type wanted) {
  has_undeclared = true;
  return wanted == Type::text ? literal("") : number(0);
}

Code Context::read(std::uint32_t global, mote_type type, std::uint32_t offset) {
  return builder.get(builder.field(builder.global(global), offset, sizeof(float)), type);
}

Code Context::write(std::uint32_t global, mote_type type, Code value, std::uint32_t offset) {
  return builder.put(builder.field(builder.global(global), offset, sizeof(float)), type, value);
}

void Context::warn(Position position, std::string message) const {
  program.job.diagnostics.warning(arguments != nullptr ? use : position, std::move(message));
}

}  // namespace mote::scripter
