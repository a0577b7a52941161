// From tokens to a script, in one pass. It stops at a mistake in the syntax, and goes on after others.
#pragma once

#include "compiler/microscript/intrinsics.hpp"
#include "compiler/microscript/names.hpp"

namespace mote::microscript {

class Parser {
 public:
  Parser(Script& script, compiler::Diagnostics& diagnostics)
      : script_(script), diagnostics_(diagnostics), reader_(diagnostics), names_(script, reader_) {}

  void parse(std::string_view source);

 private:
  using Node = const Expression*;

  static constexpr std::size_t most_arguments = 64;

  /// What the statement that is being parsed stands in.
  struct Surroundings {
    Routine* routine = nullptr;
    bool is_top_level = false;
    bool is_in_loop = false;
    bool is_in_switch = false;
  };

  // parse_expressions.cpp

  Node add(Expression expression);
  Node integer(std::int32_t value, Position position);
  Node read(Variable& variable, Position position);
  Node binary(std::string_view sign, Node left, Node right);
  /// Refuses a string.
  Node checked_number(Node node, const Token& start);
  Node number();
  Node number_or_text();
  Node operation(int least_precedence);
  Node unary();
  Node primary();
  Node parenthesised();
  /// Reads the argument that the next token stands for.
  template <class Read>
  Node substituted(const Read& read_argument) {
    const compiler::Nesting nesting = reader_.nest();
    const Cursor argument = *reader_.argument();
    const Reader::Detour detour(reader_, argument, reader_.position(reader_.take()));
    const Node node = read_argument();
    if (!reader_.peek().is(",") && !reader_.peek().is(")")) reader_.fail_expecting("the end of the macro's argument");
    return node;
  }
  /// A variable, an element, `out(n)` or `actuator(n)`.
  Node target(bool is_written = true);
  Node variable_target(bool is_written = true);
  Node call();
  Node call_function(const Token& name, const Routine& function);
  Node intrinsic_argument(const Intrinsic& intrinsic, std::size_t index);
  Node call_intrinsic(const Token& name, const Intrinsic& intrinsic);
  [[noreturn]] void fail_with_usage(const Token& token, const Intrinsic& intrinsic);

  // parse_statements.cpp

  Statement statement();
  Statement named_statement();
  /// Between braces.
  Statement statements();
  /// The same, for code that may not run.
  Statement block(Surroundings surroundings);
  [[nodiscard]] Surroundings inner() const;
  Statement assignment(Node target, Node value);
  Statement if_statement();
  Node evaluated_once(Node value, Statement& before);
  void expect_counter(const Variable& counter);
  Statement for_statement();
  Statement switch_statement();
  std::int32_t case_label();
  Statement jump();
  Statement load_or_save();

  // parse_definitions.cpp

  Routine& add_routine(std::string name, Position position);
  void require_top_level(const Token& token);
  const Token& new_name();
  void define_macro(bool is_predefined);
  [[nodiscard]] const Macro* find_macro(std::string_view name) const;
  Statement expand(const Macro& macro);
  void define_function();
  void declare_array();
  Statement scheduled_block(const Intrinsic& intrinsic);
  Statement widget(const Intrinsic& intrinsic);

  Script& script_;
  compiler::Diagnostics& diagnostics_;
  Reader reader_;
  Names names_;
  Surroundings around_;
  std::map<std::string_view, Macro> macros_;
  std::map<std::string_view, Macro> predefined_;
  std::map<std::string_view, const Routine*> functions_;
  std::map<std::string_view, std::size_t> expansions_;  // how many each macro has had
};

}  // namespace mote::microscript
