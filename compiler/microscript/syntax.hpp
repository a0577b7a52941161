// A script after parsing: its macros are expanded, and its names are resolved.
#pragma once

#include <array>
#include <deque>
#include <optional>

#include "compiler/front/diagnostics.hpp"

namespace mote::microscript {

using compiler::Position;

/// The set of the types that a value can have when the script runs.
enum class Type : std::uint8_t { none = 0, integer = 1, real = 2, either = 3 };

constexpr Type operator|(Type left, Type right) {
  return static_cast<Type>(static_cast<unsigned>(left) | static_cast<unsigned>(right));
}
constexpr bool includes(Type set, Type part) { return (set | part) == set; }

/// Two integers give an integer, and all else a float.
constexpr Type arithmetic_type(Type left, Type right) {
  return (includes(left, Type::integer) && includes(right, Type::integer) ? Type::integer : Type::none) |
         (includes(left | right, Type::real) ? Type::real : Type::none);
}

constexpr bool is_arithmetic(std::string_view sign) {
  return sign == "+" || sign == "-" || sign == "*" || sign == "/" || sign == "%";
}

struct Routine;
struct Intrinsic;

struct Variable {
  std::string name;
  Type type = Type::none;
  const Routine* owner = nullptr;  // of a local
  std::uint32_t length = 0;        // of an array
  /// Every way to the text that is being parsed assigns to it, so it no longer holds its first value, the integer 0.
  bool is_assigned = false;
};

struct Expression {
  enum class Kind : std::uint8_t {
    number,     // `bits`, of `type`
    text,       // `text`
    variable,   //
    element,    // of `variable`
    unary,      // `text` is the sign
    binary,     // likewise
    choice,     //
    call,       // of `routine`
    intrinsic,  //
    stored,     // what was saved under the name `text`; or else the operand
    entered,    // what a page has sent, of `type`
  };

  Kind kind = Kind::number;
  Position position;
  std::vector<const Expression*> operands{};
  std::string text{};
  Type type = Type::integer;
  std::int32_t bits = 0;
  Variable* variable = nullptr;
  const Routine* routine = nullptr;
  const Intrinsic* intrinsic = nullptr;
  std::size_t depth = 1;
};

struct Statement {
  enum class Kind : std::uint8_t {
    sequence,
    evaluate,
    assign,     // operand 1 to operand 0
    branch,     // the part of the first operand that holds; or else a further part
    loop,       // while the operand holds, the body and then the step
    select,     // the parts, from the one whose label is the operand's value
    leave,      // `break`
    go_on,      // `continue`
    give_back,  // `return`, or without an operand `next`
    save,
  };

  Kind kind = Kind::sequence;
  Position position;
  std::vector<const Expression*> operands{};
  std::vector<Statement> parts{};
  std::vector<std::optional<std::int32_t>> labels{};
};

struct Parameter {
  Variable* local;
  Variable* output;  // the global that carries it back to the caller, if it has a `&`
};

/// A `func`, a scheduled block, or the top level.
struct Routine {
  std::string name;
  Position position;
  std::uint32_t number = 0;  // its place among the routines, and so among the functions
  std::vector<Parameter> parameters{};
  Variable* result = nullptr;  // only a `func` has one
  Statement body{};
};

/// What the page does for one call of a widget. Both parts run when the page asks.
struct Widget {
  const Expression* shown;
  std::optional<Statement> change;
};

/// A value that a variable may get.
struct Flow {
  Variable* target;
  const Expression* source;
};

struct Script {
  std::deque<Variable> variables;
  std::deque<Expression> expressions;
  std::deque<Routine> routines;  // the top level is the first
  std::vector<Widget> widgets;
  std::vector<Flow> flows;
};

/// Gives each variable the types that it can have, so that only one that can have both needs a tag.
void infer_types(Script& script);

}  // namespace mote::microscript
