// What an expression stands for, and the ways to read and write it.
#pragma once

#include <memory>

#include "compiler/tinyc/context.hpp"

namespace mote::tinyc {

struct Value {
  enum class Form : std::uint8_t {
    computed,  // `code` gives the scalar
    local,     // a scalar in the IR's local `local`
    memory,    // `code` gives a reference to it
    builtin,   // a variable of a pack
  };
  struct Arms;

  const Type* type = nullptr;
  Form form = Form::computed;
  Code code = nullptr;
  /// For memory that is reached through an array parameter: a reference that is empty where `code` would fault.
  Code lenient = nullptr;
  Position position{};
  bool is_assignable = false;
  bool is_in_frame = false;
  ir::LocalId local = 0;
  const compiler::Builtin* builtin = nullptr;
  Owner owner{};

  // Of an array.
  std::optional<std::string_view> literal{};
  std::uint64_t capacity = 0;           // the most elements that it can have, if its type does not say; or 0
  std::optional<std::uint32_t> rows{};  // if it is a row: of the whole, or 0 where that is not known
  std::optional<OpenBuffer> buffer{};   // if it is a joined text, to which more can be added
  std::shared_ptr<const Arms> arms{};   // if it is a choice between two

  [[nodiscard]] bool is(Type::Kind kind) const { return type->is(kind); }
  [[nodiscard]] Code for_reading() const { return lenient != nullptr ? lenient : code; }
  [[nodiscard]] std::uint64_t most_elements() const { return type->count > 0 ? type->cells : capacity; }
};

struct Value::Arms {
  Code condition;
  Value then;
  Value otherwise;
};

inline Value computed(const Type& type, Code code) { return {.type = &type, .code = code}; }
/// Memory that cannot be assigned to.
inline Value in_memory(const Type& type, Code reference) { return {&type, Value::Form::memory, reference}; }
Value value_of(Context& context, const Variable& variable);
Value literal_value(Context& context, std::string_view text);
/// A part of an array or a struct.
Value part_of(Context& context, const Value& whole, const Type& type, std::uint64_t offset);
/// Scratch memory of exactly this type's size.
Value scratch_value(Context& context, const Type& type);

/// "a string", "an array (int[4])".
std::string describe(const Value& value);

/// Each of these rejects a value of another kind.
Code read_number(Context& context, const Value& value);
Code read_integer(Context& context, const Value& value, std::string_view what);
/// A number or a function pointer, for a condition.
Code read_scalar(Context& context, const Value& value);
/// Converted for a scalar of that type.
Code read_as(Context& context, const Value& value, const Type& type);

/// `scalar` is already an int or a float as the target is.
Code store(Context& context, const Value& target, Code scalar);
/// Follows a write to all or part of `target`. Keeps the result of `write`.
Code after_write(Context& context, const Value& target, Code write);
Code copy_struct(Context& context, const Value& target, const Value& source);
/// A reference to a scalar that can be assigned.
Code address_of(Context& context, const Value& value);

}  // namespace mote::tinyc
