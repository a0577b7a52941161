// What the arithmetic instructions compute. The interpreter and both optimisers use this, so they cannot disagree.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>

#include "kernel/bytecode/opcodes.hpp"
#include "mote/value.h"

namespace mote {

/// Any binary instruction on ints. The divisor must not be zero.
[[gnu::always_inline]] constexpr std::int32_t compute(Opcode opcode, std::int32_t left, std::int32_t right) {
  const auto a = static_cast<std::uint32_t>(left);
  const auto b = static_cast<std::uint32_t>(right);
  switch (opcode) {
    case Opcode::add: return static_cast<std::int32_t>(a + b);
    case Opcode::subtract: return static_cast<std::int32_t>(a - b);
    case Opcode::multiply: return static_cast<std::int32_t>(a * b);
    case Opcode::divide: return right == -1 ? static_cast<std::int32_t>(0 - a) : left / right;
    case Opcode::remainder: return right == -1 ? 0 : left % right;
    case Opcode::bit_and: return left & right;
    case Opcode::bit_or: return left | right;
    case Opcode::bit_xor: return left ^ right;
    case Opcode::shift_left: return static_cast<std::int32_t>(a << (b & 31));
    case Opcode::shift_right: return left >> (b & 31);
    case Opcode::equal: return left == right ? 1 : 0;
    case Opcode::not_equal: return left != right ? 1 : 0;
    case Opcode::less: return left < right ? 1 : 0;
    case Opcode::less_equal: return left <= right ? 1 : 0;
    case Opcode::greater: return left > right ? 1 : 0;
    default: return left >= right ? 1 : 0;
  }
}

/// A binary instruction that gives a float.
[[gnu::always_inline]] constexpr float compute(Opcode opcode, float left, float right) {
  switch (opcode) {
    case Opcode::float_add: return left + right;
    case Opcode::float_subtract: return left - right;
    case Opcode::float_multiply: return left * right;
    default: return left / right;
  }
}

[[gnu::always_inline]] constexpr bool compare(Opcode opcode, float left, float right) {
  switch (opcode) {
    case Opcode::float_equal: return left == right;
    case Opcode::float_not_equal: return left != right;
    case Opcode::float_less: return left < right;
    case Opcode::float_less_equal: return left <= right;
    case Opcode::float_greater: return left > right;
    default: return left >= right;
  }
}

/// Also for `bit_and`, which holds if the two have a bit in common.
[[gnu::always_inline]] constexpr bool compare(Opcode opcode, std::int32_t left, std::int32_t right) {
  return compute(opcode, left, right) != 0;
}

/// A binary instruction on constants, floats as their bits. Gives nothing where it would fault.
inline std::optional<std::int32_t> fold(Opcode opcode, std::int32_t left, std::int32_t right) {
  if (!takes_floats(opcode)) {
    return is_division(opcode) && right == 0 ? std::nullopt : std::optional(compute(opcode, left, right));
  }
  const auto a = std::bit_cast<float>(left);
  const auto b = std::bit_cast<float>(right);
  if (is_comparison(opcode)) return compare(opcode, a, b) ? 1 : 0;
  if (is_division(opcode) && b == 0) return std::nullopt;
  return std::bit_cast<std::int32_t>(compute(opcode, a, b));
}

/// A unary instruction, floats as their bits.
inline std::int32_t fold(Opcode opcode, std::int32_t value) {
  switch (opcode) {
    case Opcode::float_negate: return std::bit_cast<std::int32_t>(-std::bit_cast<float>(value));
    case Opcode::int_to_float: return std::bit_cast<std::int32_t>(static_cast<float>(value));
    default: return mote_float_to_int(std::bit_cast<float>(value));
  }
}

/// The instruction that gives the same result with its operands swapped, if there is one.
constexpr std::optional<Opcode> mirrored(Opcode opcode) {
  switch (opcode) {
    case Opcode::less: return Opcode::greater;
    case Opcode::less_equal: return Opcode::greater_equal;
    case Opcode::greater: return Opcode::less;
    case Opcode::greater_equal: return Opcode::less_equal;
    case Opcode::float_less: return Opcode::float_greater;
    case Opcode::float_less_equal: return Opcode::float_greater_equal;
    case Opcode::float_greater: return Opcode::float_less;
    case Opcode::float_greater_equal: return Opcode::float_less_equal;
    case Opcode::subtract:
    case Opcode::divide:
    case Opcode::remainder:
    case Opcode::shift_left:
    case Opcode::shift_right:
    case Opcode::float_subtract:
    case Opcode::float_divide: return std::nullopt;
    default: return opcode;
  }
}

/// The comparison that holds exactly when this one does not. Because of NaN, a float ordering has none.
constexpr std::optional<Opcode> inverted(Opcode opcode) {
  switch (opcode) {
    case Opcode::equal: return Opcode::not_equal;
    case Opcode::not_equal: return Opcode::equal;
    case Opcode::less: return Opcode::greater_equal;
    case Opcode::less_equal: return Opcode::greater;
    case Opcode::greater: return Opcode::less_equal;
    case Opcode::greater_equal: return Opcode::less;
    case Opcode::float_equal: return Opcode::float_not_equal;
    case Opcode::float_not_equal: return Opcode::float_equal;
    default: return std::nullopt;
  }
}

}  // namespace mote
