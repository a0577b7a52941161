// The syntax tree. Type names are already bound to their definitions, since C cannot be parsed without knowing them.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "compiler/tinyc/literals.hpp"

namespace mote::tinyc {

struct BinaryOperator {
  std::string_view text;
  int precedence;  // higher binds tighter
  Opcode on_ints;
  std::optional<Opcode> on_floats{};
};

/// Null for any other text. `&&` and `||` have only a precedence.
const BinaryOperator* find_binary_operator(std::string_view text);

struct Primitive {
  std::string_view name;
  mote_type element;
  bool is_bool = false;
};

const Primitive* find_primitive(std::string_view name);
std::span<const Primitive> primitives();

struct Expression;
struct Declaration;
struct StructDefinition;
struct EnumDefinition;
struct Declarator;

/// What a declaration starts with. One of the first three pointers is set.
struct TypeName {
  Position position;
  const Primitive* primitive = nullptr;
  const StructDefinition* structure = nullptr;
  const Declarator* alias = nullptr;
  const EnumDefinition* enumeration = nullptr;  // if one is defined here
  bool is_bare = false;                         // one name, without `struct`
};

/// One declared name, with its whole type.
struct Declarator {
  TypeName base;
  Position position;
  std::string_view name{};
  std::vector<const Expression*> dimensions{};  // null for `[]`
  bool is_reference = false;
  bool is_function_pointer = false;
  std::vector<const Declarator*> parameters{};  // of a function or a function pointer
  const Expression* initialiser = nullptr;
};

struct StructDefinition {
  std::string_view name;
  Position position;
  bool is_complete = false;
  std::vector<const Declarator*> fields{};
};

struct Enumerator {
  std::string_view name;
  Position position;
  const Expression* base = nullptr;  // the latest value that the enum gave, if any
  std::int32_t distance = 0;         // from that, or from zero
};

struct EnumDefinition {
  bool is_in_function = false;
  std::vector<Enumerator> enumerators{};
};

struct Declaration {
  TypeName base;
  bool is_typedef = false;
  bool is_static = false;
  std::uint32_t global_flags = 0;  // MOTE_GLOBAL_
  std::vector<const Declarator*> declarators{};
};

struct Expression {
  enum class Kind : std::uint8_t {
    number,
    string,
    name,
    call,  // the callee, then the arguments
    index,
    member,
    plus,
    minus,
    complement,
    negation,
    address,
    cast,
    size_of,  // of `type`, or else of the operand
    step,     // `++` or `--` before its operand, as `operation`
    step_afterwards,
    binary,
    conjunction,
    disjunction,
    conditional,
    assignment,  // compound if it has an `operation`
    comma,
    list,  // in braces, as an initialiser
  };

  Kind kind = Kind::number;
  bool is_bracketed = false;
  std::uint32_t epoch = 0;
  Position position;
  std::vector<const Expression*> operands{};
  Number number{};
  std::string_view name{};  // also the bytes of a string
  const BinaryOperator* operation = nullptr;
  const TypeName* type = nullptr;

  [[nodiscard]] bool is(Kind wanted) const { return kind == wanted; }
};

struct Statement {
  enum class Kind : std::uint8_t {
    block,  // also the empty statement
    declaration,
    expression,
    conditional,  // `parts` are the branches of an if and its else-ifs
    branch,       // of a conditional; the else has no `expression`
    while_loop,
    do_loop,
    for_loop,  // `parts` are the start and the body
    selection,
    label,  // `default` has no `expression`
    break_out,
    go_on,
    leave,
  };

  Kind kind = Kind::block;
  Position position;
  const Expression* expression = nullptr;
  const Expression* step = nullptr;
  const Declaration* declaration = nullptr;
  std::vector<const Statement*> parts{};

  [[nodiscard]] bool is(Kind wanted) const { return kind == wanted; }
};

struct FunctionDefinition {
  const Declarator* declarator = nullptr;
  const Statement* body = nullptr;  // null in a prototype
};

/// Owns a program's tree.
struct Syntax {
  std::vector<const Declaration*> globals;
  std::vector<FunctionDefinition> functions;
  std::deque<EnumDefinition> enums;
  /// The names in text that had a syntax error. They may have been declared there, so their uses get no error.
  std::unordered_set<std::string_view> doubtful_names;

  std::deque<Expression> expressions;
  std::deque<Statement> statements;
  std::deque<Declaration> declarations;
  std::deque<Declarator> declarators;
  std::deque<StructDefinition> structs;
  std::deque<TypeName> type_names;
  std::deque<std::string> strings;
};

}  // namespace mote::tinyc
