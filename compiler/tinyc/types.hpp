#pragma once

#include <compare>
#include <deque>
#include <map>
#include <string>
#include <vector>

#include "kernel/bytecode/types.hpp"

namespace mote::tinyc {

/// Equal types are the same object.
struct Type {
  enum class Kind : std::uint8_t { nothing, number, array, structure, function };

  struct Field {
    std::string_view name;
    const Type* type = nullptr;
    std::uint32_t offset = 0;
  };

  struct Parameter {
    const Type* type = nullptr;
    bool is_reference = false;

    // NOLINTNEXTLINE: clang-tidy 14 objects to the code that is generated for this.
    auto operator<=>(const Parameter&) const = default;
  };

  Kind kind = Kind::nothing;
  /// How a number or a function pointer is stored. Of an array, that of its innermost items.
  mote_type element = MOTE_VOID;
  std::string name{};          // for messages
  const Type* item = nullptr;  // of an array; and the result of a function
  std::uint32_t count = 0;     // of an array; 0 if it is known only at run time
  std::vector<Field> fields{};
  std::map<std::string_view, std::size_t> field_numbers{};
  std::vector<Parameter> parameters{};

  std::uint64_t size = 0;  // in memory
  std::uint32_t alignment = 1;
  std::uint64_t bytes = 0;  // as sizeof counts them
  std::uint64_t cells = 0;  // scalars and elements
  std::size_t depth = 0;    // of structs in structs
  std::size_t leaves = 0;   // fields, those of the structs inside included

  [[nodiscard]] bool is(Kind wanted) const { return kind == wanted; }
  [[nodiscard]] bool is_scalar() const { return is(Kind::number) || is(Kind::function); }
  [[nodiscard]] bool is_float() const { return is(Kind::number) && element == MOTE_FLOAT; }
  [[nodiscard]] const Type& innermost() const { return is(Kind::array) ? item->innermost() : *this; }
  [[nodiscard]] bool holds_numbers() const { return is(Kind::array) && innermost().is(Kind::number); }
  /// An int array does too, with one character in each element.
  [[nodiscard]] bool holds_text() const {
    return holds_numbers() && (mote_type_size(element) == 1 || element == MOTE_INT);
  }
  /// As a value or a result of the IR.
  [[nodiscard]] ValueType value_type() const;
};

class Types {
 public:
  Types();

  [[nodiscard]] const Type& number(mote_type element) const { return types_[element]; }
  [[nodiscard]] const Type& nothing() const { return number(MOTE_VOID); }
  [[nodiscard]] const Type& integer() const { return number(MOTE_INT); }
  /// It is an int to all but sizeof.
  [[nodiscard]] const Type& boolean() const { return *boolean_; }
  /// Only arrays have the narrow integer types: a single byte or int16 is an int.
  [[nodiscard]] const Type& standing_alone(const Type& type) const;

  const Type& array(const Type& item, std::uint32_t count);
  /// The same shape with other numbers in it.
  const Type& with_element(const Type& type, mote_type element);
  const Type& function(const Type& result, std::vector<Type::Parameter> parameters);
  /// Gives the fields their offsets.
  const Type& add_struct(std::string_view name, std::vector<Type::Field> fields);

 private:
  const Type& without_bool(const Type& type);

  std::deque<Type> types_;
  const Type* boolean_;
  std::map<std::pair<const Type*, std::uint32_t>, const Type*> arrays_;
  std::map<std::pair<const Type*, std::vector<Type::Parameter>>, const Type*> functions_;
};

}  // namespace mote::tinyc
