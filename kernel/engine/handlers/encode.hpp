// Chooses the handler for an operation and lays out its operands.
#pragma once

#include <span>

#include "kernel/engine/operation.hpp"

namespace mote::engine {

/// What an operation refers to, once the routine is laid out.
struct Surroundings {
  std::uint32_t frame_size = 0;
  const Step* target = nullptr;
  std::span<const Step* const> jump_table{};
  std::span<const Routine* const> function_table{};
  BuiltinSite* builtin_site = nullptr;
};

Step encode_arithmetic(const Operation& operation);
Step encode_chain(const Operation& operation);
Step encode_access(const Operation& operation);
Step encode_reference(const Operation& operation);
Step encode_branch(const Operation& operation, const Surroundings& around);
Step encode_call(const Operation& operation, const Surroundings& around);
/// For a call of a builtin. Without a handler if the builtin must really be called.
Step encode_primitive(const Operation& operation, const BuiltinSite& site);

inline Step encode(const Operation& operation, const Surroundings& around) {
  using Kind = Operation::Kind;
  if (operation.kind >= Kind::leave) return encode_call(operation, around);
  if (operation.kind >= Kind::jump) return encode_branch(operation, around);
  if (operation.kind >= Kind::locate || operation.letter == 'r') return encode_reference(operation);
  if (operation.kind >= Kind::load) return encode_access(operation);
  return operation.is(Kind::chain) ? encode_chain(operation) : encode_arithmetic(operation);
}

/// Completes a call's step when its callee has been lowered.
void link_call(Step& step, const Routine& callee);

// What the handlers offer, for the builder.

bool has_chain_handler(const Operation& operation);
/// Whether the operation's result can be a global.
bool writes_globals(const Operation& operation);

}  // namespace mote::engine
