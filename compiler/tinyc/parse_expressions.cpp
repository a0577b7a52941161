#include "compiler/tinyc/parser.hpp"

namespace mote::tinyc {
namespace {

using Kind = Expression::Kind;

std::optional<Kind> prefix_kind(const Token& token) {
  if (!token.is(Token::Kind::symbol)) return std::nullopt;
  if (token.is("-")) return Kind::minus;
  if (token.is("+")) return Kind::plus;
  if (token.is("!")) return Kind::negation;
  if (token.is("~")) return Kind::complement;
  if (token.is("&")) return Kind::address;
  if (token.is("++") || token.is("--")) return Kind::step;
  return std::nullopt;
}

bool is_assignment(const Token& token) {
  return token.is(Token::Kind::symbol) && token.text.ends_with('=') && find_binary_operator(token.text) == nullptr;
}

/// Of `+=` or `++`, the `+`.
const BinaryOperator* operation_in(const Token& token) {
  return find_binary_operator(token.text.substr(0, token.text.size() - 1));
}

}  // namespace

Expression* Parser::add_expression(Kind kind, const Token& token, std::initializer_list<const Expression*> operands) {
  return &syntax_.expressions.emplace_back(Expression{kind, false, token.epoch, token.position, operands});
}

Expression* Parser::parse_expression() {
  Expression* first = parse_assignment();
  if (!peek().is(",")) return first;
  Expression* comma = add_expression(Kind::comma, peek(), {first});
  while (accept(",")) comma->operands.push_back(parse_assignment());
  return comma;
}

Expression* Parser::parse_assignment() {
  const Nesting nesting = nest();
  Expression* left = parse_binary(0);
  const Token& token = peek();
  if (accept("?")) {
    const Expression* then = parse_expression();
    expect(":");
    return add_expression(Kind::conditional, token, {left, then, parse_assignment()});
  }
  if (!is_assignment(token)) return left;
  take();
  if (peek().is("{"))
    diagnostics_.reject(peek().position, "a list in braces can only initialise a variable where it is declared");
  Expression* assignment = add_expression(Kind::assignment, token, {left, parse_assignment()});
  assignment->operation = operation_in(token);
  return assignment;
}

Expression* Parser::parse_binary(int least_precedence) {
  Expression* left = parse_unary();
  for (;;) {
    const BinaryOperator* operation = find_binary_operator(peek().text);
    if (operation == nullptr || operation->precedence < least_precedence) return left;
    const Token& token = take();
    left = add_expression(Kind::binary, token, {left, parse_binary(operation->precedence + 1)});
    left->operation = operation;
    if (token.is("&&")) left->kind = Kind::conjunction;
    if (token.is("||")) left->kind = Kind::disjunction;
  }
}

Expression* Parser::parse_unary() {
  const Token& token = peek();
  if (token.is("sizeof")) return parse_size_of();
  if (token.is("*")) diagnostics_.reject(token.position, "expected a value, but found '*'; TinyC has no pointers");
  const auto kind = prefix_kind(token);
  const TypeName* type = kind ? nullptr : parse_type_in_brackets();
  if (!kind && type == nullptr) return parse_postfix();

  const Nesting nesting = nest();
  if (kind) take();
  Expression* expression = add_expression(kind.value_or(Kind::cast), token, {parse_unary()});
  expression->type = type;
  if (kind == Kind::step) expression->operation = operation_in(token);
  return expression;
}

Expression* Parser::parse_size_of() {
  const Nesting nesting = nest();
  Expression* expression = add_expression(Kind::size_of, take());
  expression->type = parse_type_in_brackets();
  if (expression->type == nullptr) expression->operands = {parse_unary()};
  return expression;
}

/// Null, with nothing taken, if none comes next.
const TypeName* Parser::parse_type_in_brackets() {
  if (!accept("(")) return nullptr;
  // A global that is declared further down may have the name of a type.
  const bool is_operand =
      peek().is(Token::Kind::name) && !peek(1).is_word() && !peek(1).is(")") && !(peek(1).is("*") && peek(2).is(")"));
  if (is_operand || !starts_type_in_brackets()) {
    --next_;
    return nullptr;
  }
  const Nesting nesting = nest();
  const TypeName* type = &syntax_.type_names.emplace_back(parse_type_name());
  if (peek().is("*")) diagnostics_.reject(peek().position, "TinyC has no pointers");
  expect(")");
  return type;
}

Expression* Parser::parse_postfix() {
  for (Expression* expression = parse_primary();;) {
    const Token& token = peek();
    if (!token.is(Token::Kind::symbol)) return expression;
    if (accept("(")) {
      const Position callee = expression->position;
      expression = add_expression(Kind::call, token, {expression});
      expression->position = callee;
      for (bool has_more = !peek().is(")"); has_more; has_more = accept(","))
        expression->operands.push_back(parse_assignment());
      expect(")");
    } else if (accept("[")) {
      expression = add_expression(Kind::index, token, {expression, parse_expression()});
      expect("]");
    } else if (accept(".")) {
      const Token& name = expect_name("the name of a field");
      expression = add_expression(Kind::member, name, {expression});
      expression->name = name.text;
    } else if (token.is("++") || token.is("--")) {
      expression = add_expression(Kind::step_afterwards, take(), {expression});
      expression->operation = operation_in(token);
    } else if (token.is("->")) {
      diagnostics_.reject(token.position, "TinyC has no pointers; write '.' for a field");
    } else {
      return expression;
    }
  }
}

Expression* Parser::parse_primary() {
  if (accept("(")) {
    Expression* inner = parse_expression();
    expect(")");
    inner->is_bracketed = true;
    return inner;
  }
  const Token& token = peek();
  Expression* expression = add_expression(Kind::number, token);
  if (token.is(Token::Kind::string)) {
    std::string& bytes = syntax_.strings.emplace_back();
    while (peek().is(Token::Kind::string)) bytes += read_string(take(), diagnostics_);
    expression->kind = Kind::string;
    expression->name = bytes;
    return expression;
  }
  if (token.is(Token::Kind::name)) {
    expression->kind = Kind::name;
    expression->name = token.text;
  } else if (token.is(Token::Kind::number)) {
    expression->number = read_number(token, diagnostics_);
  } else if (token.is(Token::Kind::character)) {
    expression->number.bits = read_character(token, diagnostics_);
  } else if (token.is("true") || token.is("false")) {
    expression->number.bits = token.is("true") ? 1 : 0;
  } else {
    reject_next("a value");
  }
  take();
  return expression;
}

}  // namespace mote::tinyc
