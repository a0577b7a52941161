// Moves, conversions and binary operations. The operands are result, left, right.
#include "kernel/bytecode/arithmetic.hpp"

#include <bit>

#include "kernel/engine/handlers/choice.hpp"
#include "kernel/engine/handlers/encode.hpp"

namespace mote::engine {
namespace {

using enum Opcode;

template <class Number, Place To, Place From>
Stop move(MOTE_REGISTERS) {
  MOTE_DELIVER(To, MOTE_FETCH(Number, From, 1));
  MOTE_NEXT();
}

template <Opcode Code, Place From>
Stop unary(MOTE_REGISTERS) {
  const auto value = MOTE_FETCH(InputOf<Code>, From, 1);
  if constexpr (Code == float_negate) {
    MOTE_DELIVER(Place::frame, -value);
  } else if constexpr (Code == int_to_float) {
    MOTE_DELIVER(Place::frame, static_cast<float>(value));
  } else {
    MOTE_DELIVER(Place::frame, mote_float_to_int(value));
  }
  MOTE_NEXT();
}

template <Opcode Code, Place To, Place Left, Place Right>
Stop binary(MOTE_REGISTERS) {
  const auto left = MOTE_FETCH(InputOf<Code>, Left, 1);
  const auto right = MOTE_FETCH(InputOf<Code>, Right, 2);
  if constexpr (is_division(Code)) {
    if (right == 0) [[unlikely]] {
      MOTE_CONTINUE_IN(stop<Stop::division_by_zero>);
    }
  }
  if constexpr (is_comparison(Code)) {
    MOTE_DELIVER(To, compare(Code, left, right) ? 1 : 0);
  } else {
    MOTE_DELIVER(To, compute(Code, left, right));
  }
  MOTE_NEXT();
}

/// Division by a constant above 1, as a multiplication by operand 3 and a shift by operand 4. See Granlund and
/// Montgomery, "Division by invariant integers using multiplication", section 5.
template <Opcode Code, Place To, Place Left>
Stop divide_by_constant(MOTE_REGISTERS) {
  const auto value = MOTE_FETCH(std::int32_t, Left, 1);
  const std::int64_t product = std::int64_t{value} * static_cast<std::uint32_t>(step->operands[3]);
  const auto quotient = static_cast<std::int32_t>(product >> step->operands[4]) - (value >> 31);
  MOTE_DELIVER(To, Code == divide ? quotient : value - quotient * step->operands[2]);
  MOTE_NEXT();
}

template <Place To, Place Left>
Stop remainder_by_power_of_two(MOTE_REGISTERS) {
  const auto value = MOTE_FETCH(std::int32_t, Left, 1);
  const std::int32_t mask = step->operands[2] - 1;
  const std::int32_t bias = value >> 31 & mask;
  MOTE_DELIVER(To, ((value + bias) & mask) - bias);
  MOTE_NEXT();
}

Handler choose_move(const Operation& operation) {
  return choose([](auto is_float, auto to,
                   auto from) { return &move<std::conditional_t<is_float, float, std::int32_t>, to, from>; },
                Either(operation.letter == 'f'), ResultPlace(place_of(operation.result)),
                AnyPlace(place_of(operation.left, operation.letter)));
}

Handler choose_unary(const Operation& operation) {
  return choose([](auto code, auto from) { return &unary<code, from>; },
                Among<float_negate, int_to_float, float_to_int>(operation.opcode),
                AnyPlace(place_of(operation.left, input_letter(operation.opcode))));
}

template <Place To, Opcode... Codes>
Handler choose_operands(const Operation& operation) {
  // The builder puts a constant on the left only where the operands cannot be swapped, and then with no global.
  const auto name = [](auto code, auto left, auto right) -> Handler {
    if constexpr (left != Place::constant ||
                  (!mirrored(code) && (right == Place::frame || right == Place::accumulator))) {
      return &binary<code, To, left, right>;
    } else {
      return nullptr;
    }
  };
  const char letter = input_letter(operation.opcode);
  return choose(name, Among<Codes...>(operation.opcode), AnyPlace(place_of(operation.left, letter)),
                AnyPlace(place_of(operation.right, letter)));
}

Handler choose_binary(const Operation& operation) {
  if (operation.result.is(Operand::Kind::global)) {
    return choose_operands<Place::global, add, subtract, bit_and, bit_or, bit_xor, float_add, float_subtract,
                           float_multiply>(operation);
  }
  return choose_operands<Place::frame, add, subtract, multiply, divide, remainder, bit_and, bit_or, bit_xor, shift_left,
                         shift_right, equal, not_equal, less, less_equal, greater, greater_equal, float_add,
                         float_subtract, float_multiply, float_divide, float_equal, float_not_equal, float_less,
                         float_less_equal, float_greater, float_greater_equal>(operation);
}

bool divides_by_constant(const Operation& operation) {
  return (operation.opcode == divide || operation.opcode == remainder) && operation.right.is(Operand::Kind::constant) &&
         operation.right.value > 1;
}

Step encode_division(const Operation& operation) {
  const auto divisor = static_cast<std::uint32_t>(operation.right.value);
  const int shift = 31 + static_cast<int>(std::bit_width(divisor - 1));
  const auto multiplier = static_cast<std::int32_t>((std::uint64_t{1} << shift) / divisor + 1);
  const auto name = [](auto code, auto is_power_of_two, auto to, auto left) {
    return code == remainder && is_power_of_two ? &remainder_by_power_of_two<to, left>
                                                : &divide_by_constant<code, to, left>;
  };
  const Handler handler = choose(name, Among<divide, remainder>(operation.opcode), Either(std::has_single_bit(divisor)),
                                 ResultPlace(place_of(operation.result)), VariablePlace(place_of(operation.left, 'i')));
  return {handler, {operation.result.value, operation.left.value, operation.right.value, multiplier, shift}};
}

}  // namespace

bool writes_globals(const Operation& operation) {
  if (operation.is(Operation::Kind::move)) return true;
  if (!operation.is(Operation::Kind::binary)) return false;
  switch (operation.opcode) {
    case add:
    case subtract:
    case bit_and:
    case bit_or:
    case bit_xor:
    case float_add:
    case float_subtract:
    case float_multiply: return true;
    default: return divides_by_constant(operation);
  }
}

Step encode_arithmetic(const Operation& operation) {
  Step step{nullptr, {operation.result.value, operation.left.value, operation.right.value}};
  if (operation.is(Operation::Kind::move)) {
    step.handler = choose_move(operation);
  } else if (operation.is(Operation::Kind::unary)) {
    step.handler = choose_unary(operation);
  } else if (divides_by_constant(operation)) {
    return encode_division(operation);
  } else {
    step.handler = choose_binary(operation);
  }
  return step;
}

}  // namespace mote::engine
