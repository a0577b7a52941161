#include "compiler/tinyc/parser.hpp"

namespace mote::tinyc {

using Kind = Statement::Kind;

Statement& Parser::add_statement(Kind kind) {
  return syntax_.statements.emplace_back(Statement{kind, peek().position});
}

/// Inside a block, this is the sign that a brace is missing.
bool Parser::starts_function() {
  if (!peek().starts_line || !peek(1).is(Token::Kind::name) || !peek(2).is("(") || !starts_declaration()) return false;
  std::size_t ahead = 3;
  while (!peek(ahead).is(")") && !peek(ahead).is(";") && !peek(ahead).is(Token::Kind::end)) ++ahead;
  return peek(ahead).is(")") && peek(ahead + 1).is("{");
}

void Parser::parse_block(Statement& block) {
  const Scopes<const TypeName*>::Guard names(names_);
  const Scopes<StructDefinition*>::Guard tags(tags_);
  expect("{");
  while (!accept("}")) {
    if (peek().is(Token::Kind::end))
      return diagnostics_.error(after_previous(), "a '}' is missing at the end of the program");
    if (starts_function()) return diagnostics_.error(peek().position, "a '}' is missing before this function");
    const std::size_t start = next_;
    try {
      block.parts.push_back(parse_statement());
    } catch (const Rejected&) {
      recover(start);
    }
  }
}

const Statement* Parser::parse_statement() {
  const Nesting nesting = nest();
  const Token& first = peek();
  if (first.is("if")) return parse_if();
  if (first.is("for")) return parse_for();
  if (first.is("case") || first.is("default")) return parse_label();
  if (first.is("else")) diagnostics_.reject(first.position, "this 'else' follows no 'if'");
  if (!first.is("{") && !first.is("while") && !first.is("do") && !first.is("switch")) return parse_simple_statement();

  Statement& statement = add_statement(Kind::block);
  if (accept("do")) {
    statement.kind = Kind::do_loop;
    statement.parts = {parse_statement()};
    expect("while");
    statement.expression = parse_condition();
    expect_semicolon();
  } else if (accept("while")) {
    statement.kind = Kind::while_loop;
    statement.expression = parse_condition();
    statement.parts = {parse_statement()};
  } else {
    if (accept("switch")) {
      statement.kind = Kind::selection;
      statement.expression = parse_condition();
    }
    parse_block(statement);
  }
  return &statement;
}

const Statement* Parser::parse_simple_statement() {
  Statement& statement = add_statement(Kind::block);
  if (peek().is("goto") && peek(1).is(Token::Kind::name)) {
    diagnostics_.reject(peek().position, "TinyC has no 'goto'; use a loop with break or continue, or a function");
  }
  if (starts_declaration()) {
    statement.kind = Kind::declaration;
    statement.declaration = &parse_declaration();
    return &statement;
  }
  if (accept("break")) {
    statement.kind = Kind::break_out;
  } else if (accept("continue")) {
    statement.kind = Kind::go_on;
  } else if (accept("return")) {
    statement.kind = Kind::leave;
    if (!peek().is(";") && !peek().is("}")) statement.expression = parse_expression();
  } else if (!peek().is(";")) {
    statement.kind = Kind::expression;
    statement.expression = parse_expression();
  }
  expect_semicolon();
  return &statement;
}

const Expression* Parser::parse_condition() {
  expect("(");
  const Expression* condition = parse_expression();
  expect(")");
  return condition;
}

/// A chain of else-ifs is kept flat, so that its length is no nesting.
const Statement* Parser::parse_if() {
  Statement& chain = add_statement(Kind::conditional);
  for (bool has_more = true; has_more;) {
    Statement& branch = add_statement(Kind::branch);
    if (accept("if")) {
      branch.expression = parse_condition();
      // A macro with an empty body leaves its semicolon too, but not right behind the bracket.
      if (peek().is(";") && peek().position.offset == after_previous().offset) {
        diagnostics_.warning(peek().position, "this ';' ends the 'if', so what follows runs in any case");
      }
    }
    branch.parts = {parse_statement()};
    chain.parts.push_back(&branch);
    has_more = branch.expression != nullptr && accept("else");
  }
  return &chain;
}

const Statement* Parser::parse_for() {
  Statement& loop = add_statement(Kind::for_loop);
  take();
  expect("(");
  const Statement* start = parse_simple_statement();
  if (start->kind > Kind::expression)
    diagnostics_.reject(start->position, "a 'for' starts with a declaration or an expression");
  if (!peek().is(";")) loop.expression = parse_expression();
  expect(";");
  if (!peek().is(")")) loop.step = parse_expression();
  expect(")");
  loop.parts = {start, parse_statement()};
  return &loop;
}

const Statement* Parser::parse_label() {
  Statement& label = add_statement(Kind::label);
  if (take().is("case")) label.expression = parse_assignment();
  expect(":");
  return &label;
}

}  // namespace mote::tinyc
