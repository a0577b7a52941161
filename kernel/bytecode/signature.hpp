// The signatures of builtins, in the notation that abi/mote/builtin.h defines.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/bytecode/types.hpp"

namespace mote {

struct Parameter {
  enum class Kind : std::uint8_t { number, mode, array, reference, literal, format, function, value };
  /// The type of a number or a reference, or the elements that an array may have.
  enum class Class : std::uint8_t { text, bytes, integer, real, any };

  Kind kind = Kind::number;
  Class element = Class::integer;
  bool is_const = false;
  bool is_global = false;
  bool is_optional = false;
  bool repeats = false;
  std::int32_t mode = 0;

  [[nodiscard]] bool is_writable() const { return (kind == Kind::array && !is_const) || kind == Kind::reference; }
  [[nodiscard]] bool is_literal() const { return kind >= Kind::literal && kind <= Kind::function; }
  /// For a number, a mode or a reference.
  [[nodiscard]] ValueType number_type() const { return element == Class::real ? float_type : int_type; }
  /// Whether an argument of this type may be passed as it is.
  [[nodiscard]] bool accepts(ValueType type) const;

  bool operator==(const Parameter&) const = default;
};

struct Signature {
  ValueType result;
  std::vector<Parameter> parameters;

  /// Throws Malformed.
  static Signature parse(std::string_view text);

  [[nodiscard]] std::size_t least_arguments() const;
  [[nodiscard]] bool takes(std::size_t argument_count) const;
  /// The parameter that an argument belongs to.
  [[nodiscard]] const Parameter& parameter_for(std::size_t argument) const;
  [[nodiscard]] bool accepts(const FunctionType& call) const;

  /// As the declaration of a C function: "int fileOpen(const char path[], int mode)".
  [[nodiscard]] std::string declaration(std::string_view name, std::string_view parameter_names) const;

  bool operator==(const Signature&) const = default;
};

}  // namespace mote
