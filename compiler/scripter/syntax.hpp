// A script as it is written.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "compiler/front/diagnostics.hpp"
#include "plugins/scripter/conventions.hpp"

namespace mote::scripter {

using compiler::Position;

struct Expression {
  enum class Kind : std::uint8_t {
    number,
    integer,
    text,
    name,
    element,     // `text[operand]`
    call,        // `text(operands)`
    subroutine,  // `#text(operands)`
    negation,
    arithmetic,  // `text` is the operator of these three
    comparison,
    logic,
    test,         // a comparison without its left side, in `mp`
    formatted,    // its operand as text
    line,         // texts and formatted values, of any length
    placeholder,  // `%operand%` in code
    parameter,    // `$integer`, in the library's definitions
  };

  Kind kind = Kind::number;
  Position position{};
  std::string text{};
  std::vector<Expression> operands{};
  float number = 0;
  std::int32_t integer = 0;
  NumberFormat format{};
  std::size_t height = 0;

  [[nodiscard]] bool is(Kind wanted) const { return kind == wanted; }
};

struct Statement;
using Block = std::vector<Statement>;

struct Statement {
  enum class Kind : std::uint8_t {
    assignment,  // `values` are the target and one value, or several for an array; `word` is any operator before `=`
    evaluation,
    print,
    command,  // `word` is a CommandKind
    run,
    query,  // `?` and the `word`, which asks a running script for a value
    branch,
    loop,       // `values` are the variable, the start, the limit and the step
    selection,  // its `body` has the options, and `otherwise` what stands before them
    option,
    exit,
    result,
    web,      // a line of a page, which is shown by running its `body`; `word` is a WebLine
    sending,  // in such a body: a line of text, or a control
  };

  Kind kind = Kind::evaluation;
  Position position{};
  std::string word{};
  std::vector<Expression> values{};
  Block body{};
  Block otherwise{};

  [[nodiscard]] bool is(Kind wanted) const { return kind == wanted; }
};

/// A section or a subroutine.
struct Part {
  std::string name;  // with its `>` or `#`
  Position position{};
  std::vector<Expression> parameters{};
  Block body{};
  /// Of a section that is text, such as >J; or the label of a page.
  Expression text{Expression::Kind::line};
};

struct Declaration {
  std::string name;
  Position position;
  std::string prefixes;  // their letters
  Expression value;
  std::uint32_t length = 0;  // of an array

  [[nodiscard]] bool has(char prefix) const { return prefixes.find(prefix) != std::string::npos; }
};

struct Script {
  static constexpr std::uint32_t longest_string = 254;

  bool is_descriptor = false;
  std::uint32_t string_size = 19;
  std::vector<Declaration> declarations;
  std::vector<Part> parts;

  [[nodiscard]] const Part* find(std::string_view name) const {
    for (const Part& part : parts) {
      if (part.name == name) return &part;
    }
    return nullptr;
  }
};

/// Calls `action` with an expression, and then with all inside it.
template <class Action>
void visit(const Expression& expression, const Action& action) {
  action(expression);
  for (const Expression& operand : expression.operands) visit(operand, action);
}

template <class Action>
void visit(const Block& block, const Action& action) {
  for (const Statement& statement : block) {
    action(statement);
    visit(statement.body, action);
    visit(statement.otherwise, action);
  }
}

template <class Action>
void visit_expressions(const Block& block, const Action& action) {
  visit(block, [&](const Statement& statement) {
    for (const Expression& value : statement.values) visit(value, action);
  });
}

}  // namespace mote::scripter
