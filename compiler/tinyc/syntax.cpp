#include "compiler/tinyc/syntax.hpp"

#include <algorithm>
#include <array>

namespace mote::tinyc {
namespace {

using enum Opcode;

constexpr auto binary_operators = std::to_array<BinaryOperator>({
    {"*", 10, multiply, float_multiply},
    {"/", 10, divide, float_divide},
    {"%", 10, remainder},
    {"+", 9, add, float_add},
    {"-", 9, subtract, float_subtract},
    {"<<", 8, shift_left},
    {">>", 8, shift_right},
    {"<", 7, less, float_less},
    {"<=", 7, less_equal, float_less_equal},
    {">", 7, greater, float_greater},
    {">=", 7, greater_equal, float_greater_equal},
    {"==", 6, equal, float_equal},
    {"!=", 6, not_equal, float_not_equal},
    {"&", 5, bit_and},
    {"^", 4, bit_xor},
    {"|", 3, bit_or},
    {"&&", 2, end},
    {"||", 1, end},
});

constexpr auto primitive_types = std::to_array<Primitive>({
    {"int", MOTE_INT},
    {"float", MOTE_FLOAT},
    {"char", MOTE_CHAR},
    {"bool", MOTE_INT, true},
    {"void", MOTE_VOID},
    {"int32_t", MOTE_INT},
    {"uint32_t", MOTE_INT},
    {"uint8_t", MOTE_CHAR},
    {"byte", MOTE_BYTE},
    {"int16", MOTE_INT16},
    {"int16_t", MOTE_INT16},
    {"short", MOTE_INT16},
    {"uint16", MOTE_UINT16},
    {"uint16_t", MOTE_UINT16},
    {"ushort", MOTE_UINT16},
});

}  // namespace

const BinaryOperator* find_binary_operator(std::string_view text) {
  const auto* found = std::ranges::find(binary_operators, text, &BinaryOperator::text);
  return found != binary_operators.end() ? found : nullptr;
}

const Primitive* find_primitive(std::string_view name) {
  const auto* found = std::ranges::find(primitive_types, name, &Primitive::name);
  return found != primitive_types.end() ? found : nullptr;
}

std::span<const Primitive> primitives() { return primitive_types; }

}  // namespace mote::tinyc
