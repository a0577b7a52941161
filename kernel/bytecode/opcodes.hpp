// The instruction set of .tcb files. The codec, the verifier and the disassembler all work from this list.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace mote {

// The columns: name, immediates, what it pops, what it pushes. An instruction's number is its place in the list.
// Immediates: u unsigned, s signed, t a type, b a branch table. Stack: i int, f float, r reference; * marks an effect
// that depends on the immediates. docs/formats.md gives the meaning of each.
// clang-format off
#define MOTE_OPCODES(X)                  \
  X(block,            "t",  "*",  "*")   \
  X(loop,             "",   "*",  "*")   \
  X(end,              "",   "*",  "*")   \
  X(branch,           "u",  "*",  "*")   \
  X(branch_if,        "u",  "*",  "*")   \
  X(branch_unless,    "u",  "*",  "*")   \
  X(branch_table,     "b",  "*",  "*")   \
  X(leave,            "",   "*",  "*")   \
  X(call,             "u",  "*",  "*")   \
  X(call_indirect,    "u",  "*",  "*")   \
  X(call_builtin,     "u",  "*",  "*")   \
  X(drop,             "",   "*",  "*")   \
  X(local_get,        "u",  "*",  "*")   \
  X(local_set,        "u",  "*",  "*")   \
  X(int_constant,     "s",  "",   "i")   \
  X(float_constant,   "u",  "",   "f")   \
  X(add,              "",   "ii", "i")   \
  X(subtract,         "",   "ii", "i")   \
  X(multiply,         "",   "ii", "i")   \
  X(divide,           "",   "ii", "i")   \
  X(remainder,        "",   "ii", "i")   \
  X(bit_and,          "",   "ii", "i")   \
  X(bit_or,           "",   "ii", "i")   \
  X(bit_xor,          "",   "ii", "i")   \
  X(shift_left,       "",   "ii", "i")   \
  X(shift_right,      "",   "ii", "i")   \
  X(equal,            "",   "ii", "i")   \
  X(not_equal,        "",   "ii", "i")   \
  X(less,             "",   "ii", "i")   \
  X(less_equal,       "",   "ii", "i")   \
  X(greater,          "",   "ii", "i")   \
  X(greater_equal,    "",   "ii", "i")   \
  X(float_add,        "",   "ff", "f")   \
  X(float_subtract,   "",   "ff", "f")   \
  X(float_multiply,   "",   "ff", "f")   \
  X(float_divide,     "",   "ff", "f")   \
  X(float_equal,      "",   "ff", "i")   \
  X(float_not_equal,  "",   "ff", "i")   \
  X(float_less,       "",   "ff", "i")   \
  X(float_less_equal, "",   "ff", "i")   \
  X(float_greater,    "",   "ff", "i")   \
  X(float_greater_equal, "", "ff", "i")  \
  X(float_negate,     "",   "f",  "f")   \
  X(int_to_float,     "",   "i",  "f")   \
  X(float_to_int,     "",   "f",  "i")   \
  X(global,           "u",  "",   "r")   \
  X(frame,            "uu", "",   "r")   \
  X(constant,         "uu", "",   "r")   \
  X(field,            "uu", "r",  "r")   \
  X(element,          "u",  "ri", "r")   \
  X(element_or_empty, "u",  "ri", "r")   \
  X(slice,            "u",  "ri", "r")   \
  X(get,              "t",  "*",  "*")   \
  X(get_or_zero,      "t",  "*",  "*")   \
  X(put,              "t",  "*",  "*")   \
  X(copy,             "",   "rr", "")    \
  X(clear,            "",   "r",  "")    \
  X(announce,         "u",  "",   "")
// clang-format on

#define MOTE_OPCODE_NAME(name, immediates, pops, pushes) name,
enum class Opcode : std::uint8_t { MOTE_OPCODES(MOTE_OPCODE_NAME) };
#undef MOTE_OPCODE_NAME

struct OpcodeTraits {
  std::string_view name;
  std::string_view immediates;
  std::string_view pops;
  std::string_view pushes;
};

#define MOTE_OPCODE_TRAITS(name, immediates, pops, pushes) OpcodeTraits{#name, immediates, pops, pushes},
inline constexpr std::array opcode_traits{MOTE_OPCODES(MOTE_OPCODE_TRAITS)};
#undef MOTE_OPCODE_TRAITS

constexpr const OpcodeTraits& traits(Opcode opcode) { return opcode_traits[static_cast<std::size_t>(opcode)]; }

constexpr bool is_binary(Opcode opcode) { return opcode >= Opcode::add && opcode <= Opcode::float_greater_equal; }
constexpr bool is_unary(Opcode opcode) { return opcode >= Opcode::float_negate && opcode <= Opcode::float_to_int; }
constexpr bool takes_floats(Opcode opcode) { return traits(opcode).pops.starts_with('f'); }
constexpr bool gives_float(Opcode opcode) { return traits(opcode).pushes == "f"; }

constexpr bool is_comparison(Opcode opcode) {
  return (opcode >= Opcode::equal && opcode <= Opcode::greater_equal) ||
         (opcode >= Opcode::float_equal && opcode <= Opcode::float_greater_equal);
}

constexpr bool is_division(Opcode opcode) {
  return opcode == Opcode::divide || opcode == Opcode::remainder || opcode == Opcode::float_divide;
}

/// Control never reaches the instruction after it.
constexpr bool ends_flow(Opcode opcode) {
  return opcode == Opcode::branch || opcode == Opcode::branch_table || opcode == Opcode::leave;
}

}  // namespace mote
