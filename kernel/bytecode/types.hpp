#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "mote/value.h"

namespace mote {

/// The type of a parameter, a result or a value on the stack: a number, or a reference to elements.
struct ValueType {
  mote_type element = MOTE_VOID;
  bool is_array = false;

  static constexpr std::uint32_t array_bit = 8;

  [[nodiscard]] constexpr std::uint32_t code() const { return element | (is_array ? array_bit : 0); }
  static constexpr ValueType from_code(std::uint32_t code) {
    return {static_cast<mote_type>(code % array_bit), code >= array_bit};
  }

  /// As in the opcode list: i, f or r; and v for no value.
  [[nodiscard]] constexpr char letter() const {
    if (is_array) return 'r';
    if (element == MOTE_VOID) return 'v';
    return element == MOTE_FLOAT ? 'f' : 'i';
  }
  [[nodiscard]] constexpr bool is_void() const { return letter() == 'v'; }

  // NOLINTNEXTLINE: clang-tidy 14 objects to the code that is generated for this.
  constexpr auto operator<=>(const ValueType&) const = default;
};

inline constexpr ValueType void_type{};
inline constexpr ValueType int_type{MOTE_INT};
inline constexpr ValueType float_type{MOTE_FLOAT};
/// For a reference whose element type is of no concern.
inline constexpr ValueType reference_type{MOTE_VOID, true};

constexpr std::string_view type_name(mote_type type) {
  switch (type) {
    case MOTE_INT: return "int";
    case MOTE_FLOAT: return "float";
    case MOTE_CHAR: return "char";
    case MOTE_BYTE: return "byte";
    case MOTE_INT16: return "int16";
    case MOTE_UINT16: return "uint16";
    default: return "void";
  }
}

inline std::string type_name(ValueType type) {
  return std::string(type_name(type.element)) + (type.is_array ? "[]" : "");
}

struct FunctionType {
  ValueType result;
  std::vector<ValueType> parameters;

  bool operator==(const FunctionType&) const = default;
};

}  // namespace mote
