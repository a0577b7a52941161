// The types of variables, as the least sets that hold all that flows into them. `translate` follows the same rules.
#include "compiler/microscript/intrinsics.hpp"

namespace mote::microscript {
namespace {

using Kind = Expression::Kind;

/// Each round carries a type one assignment further against the order of the text.
constexpr int most_rounds = 64;

Type type_of(const Expression& node) {
  const auto operand = [&](std::size_t index) { return type_of(*node.operands[index]); };
  switch (node.kind) {
    case Kind::variable:
    case Kind::element: return node.variable->type;
    case Kind::unary: return node.text == "-" ? operand(0) : Type::integer;
    case Kind::binary: return is_arithmetic(node.text) ? arithmetic_type(operand(0), operand(1)) : Type::integer;
    case Kind::choice: return operand(1) | operand(2);
    case Kind::call: return node.routine->result->type;
    case Kind::stored: return Type::integer | operand(0);
    case Kind::intrinsic:
      if (node.intrinsic->name == "abs") return operand(0);
      return node.intrinsic->result == Type::none ? Type::integer : node.intrinsic->result;
    default: return node.type;
  }
}

/// False if the types are still growing after all rounds.
bool settle(const Script& script) {
  for (int round = 0; round < most_rounds; ++round) {
    bool has_grown = false;
    for (const auto& [target, source] : script.flows) {
      const Type type = type_of(*source);
      has_grown = has_grown || !includes(target->type, type);
      target->type = target->type | type;
    }
    if (!has_grown) return true;
  }
  return false;
}

}  // namespace

void infer_types(Script& script) {
  if (settle(script)) {
    // Nothing flows into the parameters of a func that is never called.
    for (Variable& variable : script.variables) {
      if (variable.type == Type::none) variable.type = Type::integer;
    }
    if (settle(script)) return;
  }
  for (Variable& variable : script.variables) {
    if (variable.length == 0) variable.type = Type::either;
  }
}

}  // namespace mote::microscript
