// Recursive descent. After an error it goes on with the next statement or declaration.
#pragma once

#include <span>
#include <unordered_map>

#include "compiler/tinyc/scopes.hpp"
#include "compiler/tinyc/syntax.hpp"

namespace mote::tinyc {

class Parser {
 public:
  Parser(Syntax& syntax, Diagnostics& diagnostics) : syntax_(syntax), diagnostics_(diagnostics) {}

  /// The last token is of kind `end`.
  void parse_program(std::vector<Token> tokens);
  /// Parses tokens that make one expression, with the type names that the program has at its end.
  const Expression& parse_alone(std::vector<Token> tokens, Position position);

 private:
  // parser.cpp: tokens and errors.
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }
  const Token& take();
  bool accept(std::string_view text);
  void expect(std::string_view text);
  void expect_semicolon();
  const Token& expect_name(std::string_view what);
  [[noreturn]] void reject_next(std::string_view wanted);
  [[nodiscard]] Position after_previous() const;
  Nesting nest();
  /// Passes over the rest of the statement or declaration that began at token `start`.
  void recover(std::size_t start);

  // parse_types.cpp
  const TypeName* find_type(std::string_view name);
  void add_type(std::string_view name, TypeName type);
  [[nodiscard]] bool is_qualifier(std::size_t ahead) const;
  bool starts_declaration();
  /// After the opening bracket of a cast or a sizeof.
  bool starts_type_in_brackets();
  TypeName parse_type_name();
  TypeName parse_unsigned();
  [[noreturn]] void reject_type_name();
  TypeName parse_struct();
  void parse_fields(StructDefinition& definition);
  TypeName parse_enum();

  // parse_declarations.cpp
  void parse_top_level();
  void parse_qualifiers(Declaration& declaration);
  /// A function's definition or prototype is added to the program, and gives a declaration without declarators.
  const Declaration& parse_declaration();
  bool ends_after_definition(const Declaration& declaration);
  Declarator& parse_declarator(const TypeName& base, bool needs_name);
  void parse_parameters(Declarator& declarator);
  void parse_function(Declarator& declarator);
  void check_complete(const Declarator& declarator);
  const Expression* parse_initialiser();

  // parse_statements.cpp
  Statement& add_statement(Statement::Kind kind);
  bool starts_function();
  void parse_block(Statement& block);
  const Statement* parse_statement();
  const Statement* parse_simple_statement();
  const Expression* parse_condition();
  const Statement* parse_if();
  const Statement* parse_for();
  const Statement* parse_label();

  // parse_expressions.cpp
  Expression* add_expression(Expression::Kind kind, const Token& token,
                             std::initializer_list<const Expression*> operands = {});
  Expression* parse_expression();
  Expression* parse_assignment();
  Expression* parse_binary(int least_precedence);
  Expression* parse_unary();
  Expression* parse_size_of();
  const TypeName* parse_type_in_brackets();
  Expression* parse_postfix();
  Expression* parse_primary();

  Syntax& syntax_;
  Diagnostics& diagnostics_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  std::size_t depth_ = 0;
  bool is_in_function_ = false;

  /// A variable has a null entry, so that it hides a type of its name.
  Scopes<const TypeName*> names_;
  Scopes<StructDefinition*> tags_;
  /// Types stay known after the function that defines them, where nothing else has their name.
  std::unordered_map<std::string_view, const TypeName*> all_types_;
  std::unordered_map<std::string_view, StructDefinition*> all_tags_;
};

}  // namespace mote::tinyc
