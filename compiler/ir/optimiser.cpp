#include "compiler/ir/optimiser.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "compiler/ir/builder.hpp"
#include "kernel/bytecode/arithmetic.hpp"

namespace mote::ir {
namespace {

using enum Opcode;

constexpr std::uint32_t all_bits = UINT32_MAX;

/// The bits that can be set in an int, as far as its own operation tells.
std::uint32_t possible_bits(Code value) {
  if (is_comparison(value->opcode)) return 1;
  if (value->is(bit_and) && value->operands[1]->constant()) return value->operands[1]->first;
  if (!value->is(get) && !value->is(get_or_zero)) return all_bits;
  if (value->first == MOTE_CHAR || value->first == MOTE_BYTE) return 0xFF;
  return value->first == MOTE_UINT16 ? 0xFFFF : all_bits;
}

bool is_identity(Opcode opcode, Code left, std::int32_t right) {
  switch (opcode) {
    case add:
    case bit_or:
    case bit_xor:
    case shift_left:
    case shift_right: return right == 0;
    case multiply:
    case divide: return right == 1;
    case bit_and: return (possible_bits(left) & ~static_cast<std::uint32_t>(right)) == 0;
    default: return false;
  }
}

bool is_associative(Opcode opcode) {
  return opcode == add || opcode == multiply || opcode == bit_and || opcode == bit_or || opcode == bit_xor;
}

/// Dividing by such a number rounds exactly as multiplying by its reciprocal does.
bool is_power_of_two(float value) {
  int exponent = 0;
  return std::isnormal(value) && std::isnormal(1 / value) && std::fabs(std::frexp(value, &exponent)) == 0.5F;
}

class Optimiser {
 public:
  Optimiser(Module& module, Function& function) : builder_(module, function) {}

  Code rewrite(Code node) {
    if (node->operands.empty()) return node;
    const std::size_t start = operands_.size();
    for (const Code operand : node->operands) {
      const Code rewritten = rewrite(operand);
      operands_.push_back(rewritten);
    }
    const std::span<const Code> operands = std::span(operands_).subspan(start);
    const Code result = std::ranges::equal(operands, node->operands) ? node : builder_.rebuild(*node, operands);
    operands_.resize(start);
    builder_.set_source(result->source);
    return simplify(result);
  }

 private:
  Code simplify(Code node) {
    if (node->is(put)) return without_needless_mask(node);
    if (!is_binary(node->opcode)) return node;
    const Code left = node->operands[0];
    const Code right = node->operands[1];
    if (right->constant()) return with_constant(node, left, *right->constant());
    if (left->constant() && mirrored(node->opcode))
      return simplify(builder_.binary(*mirrored(node->opcode), right, left));
    return node;
  }

  Code with_constant(Code node, Code left, std::int32_t right) {
    const Opcode opcode = node->opcode;
    if (left->constant()) return node;
    if (opcode == subtract) return simplify(builder_.binary(add, left, builder_.integer(compute(subtract, 0, right))));
    if (is_identity(opcode, left, right)) return left;
    if (is_associative(opcode) && left->is(opcode) && left->operands[1]->constant()) {
      const Code merged = builder_.integer(compute(opcode, *left->operands[1]->constant(), right));
      return simplify(builder_.binary(opcode, left->operands[0], merged));
    }
    if (const auto divisor = std::bit_cast<float>(right); opcode == float_divide && is_power_of_two(divisor)) {
      return builder_.binary(float_multiply, left,
                             builder_.constant(float_type, std::bit_cast<std::int32_t>(1 / divisor)));
    }
    // Whether a number is a multiple of a power of two does not depend on its sign.
    if ((opcode == equal || opcode == not_equal) && right == 0 && left->is(remainder) &&
        left->operands[1]->constant() > 0 && std::has_single_bit(left->operands[1]->first)) {
      const Code mask = builder_.integer(*left->operands[1]->constant() - 1);
      return builder_.binary(opcode, builder_.binary(bit_and, left->operands[0], mask), node->operands[1]);
    }
    return node;
  }

  /// A store keeps only the bits that fit.
  Code without_needless_mask(Code store) {
    const Code value = store->operands[1];
    const std::uint64_t kept = (std::uint64_t{1} << 8 * mote_type_size(static_cast<int>(store->first))) - 1;
    if (!value->is(bit_and) || !value->operands[1]->constant() || (kept & ~value->operands[1]->first) != 0)
      return store;
    return builder_.put(store->operands[0], static_cast<mote_type>(store->first), value->operands[0]);
  }

  Builder builder_;
  std::vector<Code> operands_;  // of all the nodes that are being rewritten
};

}  // namespace

void optimise(Module& module) {
  for (Function& function : module.functions) function.body = Optimiser(module, function).rewrite(function.body);
}

}  // namespace mote::ir
