#include <algorithm>
#include <functional>

#include "compiler/microscript/parser.hpp"

namespace mote::microscript {
namespace {

using Kind = Expression::Kind;
using Form = Intrinsic::Form;

constexpr std::size_t deepest_expression = 400;

constexpr std::pair<std::string_view, int> precedences[] = {
    {"or", 1}, {"xor", 2}, {"and", 3}, {"|", 4},  {"^", 5},  {"&", 6},  {"==", 7}, {"!=", 7}, {"<", 8}, {"<=", 8},
    {">", 8},  {">=", 8},  {"<<", 9},  {">>", 9}, {"+", 10}, {"-", 10}, {"*", 11}, {"/", 11}, {"%", 11}};

/// 0 unless it is a binary operator.
int precedence(const Token& token) {
  for (const auto& [sign, level] : precedences) {
    if (token.is(sign)) return level;
  }
  return 0;
}

const Intrinsic* message_variable(const Token& name) {
  const Intrinsic* intrinsic = name.spelling.starts_with("msg_") ? find_intrinsic(name.spelling) : nullptr;
  return intrinsic != nullptr && intrinsic->form == Form::message ? intrinsic : nullptr;
}

}  // namespace

Parser::Node Parser::add(Expression expression) {
  for (const Node operand : expression.operands) expression.depth = std::max(expression.depth, operand->depth + 1);
  if (expression.depth > deepest_expression)
    diagnostics_.abandon(expression.position,
                         concat("this expression is more than ", deepest_expression, " operations deep; split it"));
  return &script_.expressions.emplace_back(std::move(expression));
}

Parser::Node Parser::integer(std::int32_t value, Position position) {
  return add({.position = position, .bits = value});
}

Parser::Node Parser::read(Variable& variable, Position position) {
  if (!variable.is_assigned) variable.type = variable.type | Type::integer;
  return add({.kind = Kind::variable, .position = position, .variable = &variable});
}

Parser::Node Parser::binary(std::string_view sign, Node left, Node right) {
  return add({Kind::binary, left->position, {left, right}, std::string(sign)});
}

Parser::Node Parser::checked_number(Node node, const Token& start) {
  if (node->kind == Kind::text)
    reader_.error(start, "a number is needed here; a string can only be an argument of log, publish and the like");
  return node;
}

Parser::Node Parser::number() {
  const Token& start = reader_.peek();
  return checked_number(number_or_text(), start);
}

Parser::Node Parser::number_or_text() {
  const compiler::Nesting nesting = reader_.nest();
  const Token& start = reader_.peek();
  const Node condition = operation(1);
  if (!reader_.accept("?")) return condition;
  const Node then = number();
  reader_.expect(":");
  return add({Kind::choice, condition->position, {checked_number(condition, start), then, number()}});
}

Parser::Node Parser::operation(int least_precedence) {
  const Token& start = reader_.peek();
  Node left = unary();
  while (precedence(reader_.peek()) >= least_precedence) {
    const Token& sign = reader_.take();
    const compiler::Nesting nesting = reader_.nest();
    const Token& second = reader_.peek();
    checked_number(left, start);
    left = binary(sign.spelling, left, checked_number(operation(precedence(sign) + 1), second));
  }
  return left;
}

Parser::Node Parser::unary() {
  const Token& sign = reader_.peek();
  if (!sign.is("-") && !sign.is("+") && !sign.is("not") && !sign.is("~")) return primary();
  const compiler::Nesting nesting = reader_.nest();
  reader_.take();
  const Node operand = checked_number(unary(), sign);
  if (sign.is("+")) return operand;
  if (sign.is("-") && operand->kind == Kind::number && operand->type == Type::integer)
    return integer(static_cast<std::int32_t>(0 - static_cast<std::uint32_t>(operand->bits)), reader_.position(sign));
  return add({Kind::unary, reader_.position(sign), {operand}, std::string(sign.spelling)});
}

Parser::Node Parser::parenthesised() {
  reader_.expect("(");
  const Node node = number();
  reader_.expect(")");
  return node;
}

Parser::Node Parser::primary() {
  const Token& token = reader_.peek();
  const Position position = reader_.position();
  switch (token.kind) {
    case Token::Kind::integer: return integer(reader_.take().bits, position);
    case Token::Kind::real: return add({.position = position, .type = Type::real, .bits = reader_.take().bits});
    case Token::Kind::text: return add({Kind::text, position, {}, contents_of(reader_.take())});
    case Token::Kind::name: break;
    default: return token.is("(") ? parenthesised() : (reader_.fail_expecting("a value"), nullptr);
  }
  if (reader_.is_followed_by("(")) return call();
  if (reader_.is_followed_by("[")) return target();
  if (reader_.argument() != nullptr) return substituted([&] { return number_or_text(); });
  if (const Intrinsic* intrinsic = message_variable(reader_.take()))
    return add({.kind = Kind::intrinsic, .position = position, .intrinsic = intrinsic});
  return read(names_.number(token, false, around_.routine), position);
}

Parser::Node Parser::target(bool is_written) {
  const Token& name = reader_.peek();
  const Position position = reader_.position();
  if (name.kind != Token::Kind::name) reader_.fail_expecting("a variable, an element, out(n) or actuator(n)");
  if (reader_.is_followed_by("[")) {
    const std::function<Node()> whole_array = [&] {
      if (reader_.argument() != nullptr) return substituted(whole_array);
      return add({.position = position, .variable = &names_.array(reader_.expect_name("an array"))});
    };
    Variable* array = whole_array()->variable;
    reader_.expect("[");
    const Node index = number();
    reader_.expect("]");
    return add({.kind = Kind::element, .position = position, .operands = {index}, .variable = array});
  }
  if (reader_.is_followed_by("(")) {
    if (name.spelling != "out" && name.spelling != "actuator")
      reader_.fail(name, concat(name.spelling, "(...) cannot be assigned to; out(n) and actuator(n) can"));
    return call();
  }
  if (reader_.argument() != nullptr) return substituted([&] { return target(is_written); });
  if (message_variable(reader_.take()) != nullptr)
    reader_.fail(name, concat("only a message sets '", name.spelling, "'"));
  Variable& variable = names_.number(name, is_written, around_.routine);
  return is_written ? add({.kind = Kind::variable, .position = position, .variable = &variable})
                    : read(variable, position);
}

Parser::Node Parser::variable_target(bool is_written) {
  const Token& start = reader_.peek();
  if (start.kind != Token::Kind::name) reader_.fail_expecting("a variable");
  const Node node = target(is_written);
  if (node->kind != Kind::variable) reader_.fail(start, "only a variable can stand here");
  return node;
}

Parser::Node Parser::call() {
  const Token& name = reader_.take();
  const Intrinsic* intrinsic = find_intrinsic(name.spelling);
  const bool is_statement =
      find_macro(name.spelling) != nullptr || name.spelling == "load" || name.spelling == "save" ||
      (intrinsic != nullptr && (intrinsic->form == Form::block || intrinsic->form == Form::widget));
  if (is_statement) reader_.fail(name, concat("'", name.spelling, "' is a statement, and has no value"));
  if (intrinsic != nullptr) return call_intrinsic(name, *intrinsic);
  if (const auto function = functions_.find(name.spelling); function != functions_.end())
    return call_function(name, *function->second);

  NearestName nearest(name.spelling);
  for (const Intrinsic& known : all_intrinsics()) nearest.consider(known.name);
  for (const auto& known : functions_) nearest.consider(known.first);
  for (const auto& known : macros_) nearest.consider(known.first);
  for (const auto& known : predefined_) nearest.consider(known.first);
  reader_.fail(name, concat("no func or macro '", name.spelling, "' is defined before this", nearest.hint()));
}

Parser::Node Parser::call_function(const Token& name, const Routine& function) {
  Expression call{.kind = Kind::call, .position = reader_.position(name), .routine = &function};
  const auto refuse = [&] {
    reader_.fail(name, concat("'", function.name, "' takes ", counted(function.parameters.size(), "argument")));
  };
  reader_.read_list([&] {
    if (call.operands.size() == function.parameters.size()) refuse();
    const Parameter& parameter = function.parameters[call.operands.size()];
    Node argument = nullptr;
    if (parameter.output != nullptr) {
      Variable& variable = *variable_target()->variable;
      argument = read(variable, call.position);
      script_.flows.push_back({&variable, read(*parameter.output, call.position)});
    } else {
      argument = number();
    }
    script_.flows.push_back({parameter.local, call.operands.emplace_back(argument)});
  });
  if (call.operands.size() < function.parameters.size()) refuse();
  return add(std::move(call));
}

void Parser::fail_with_usage(const Token& token, const Intrinsic& intrinsic) {
  reader_.fail(token, concat("write ", intrinsic.name, "(", intrinsic.usage, ")"));
}

Parser::Node Parser::intrinsic_argument(const Intrinsic& intrinsic, std::size_t index) {
  const Token& start = reader_.peek();
  const char letter = intrinsic.letter(index);
  if (letter == 0) fail_with_usage(start, intrinsic);
  if (index == most_arguments) reader_.fail(start, concat("a call has at most ", most_arguments, " arguments"));
  if (letter == '*') return number_or_text();
  if (letter == 't') return target(false);
  if (letter != 's' && letter != 'd') return number();
  const Node node = number_or_text();
  if (node->kind != Kind::text) fail_with_usage(start, intrinsic);
  return node;
}

Parser::Node Parser::call_intrinsic(const Token& name, const Intrinsic& intrinsic) {
  Expression call{.kind = Kind::intrinsic, .position = reader_.position(name), .intrinsic = &intrinsic};
  reader_.read_list([&] { call.operands.push_back(intrinsic_argument(intrinsic, call.operands.size())); });
  if (!intrinsic.takes(call.operands.size())) fail_with_usage(name, intrinsic);
  return add(std::move(call));
}

}  // namespace mote::microscript
