#include <set>
#include <utility>

#include "compiler/microscript/parser.hpp"

namespace mote::microscript {

using Kind = Statement::Kind;

Statement Parser::statement() {
  const compiler::Nesting nesting = reader_.nest();
  const Token& token = reader_.peek();
  if (token.kind == Token::Kind::name) return named_statement();
  if (token.is("{")) return block(inner());
  if (token.is("if")) return if_statement();
  if (token.is("for")) return for_statement();
  if (token.is("switch")) return switch_statement();
  if (token.is("break") || token.is("continue") || token.is("return") || token.is("next")) return jump();
  if (token.is("macro")) {
    define_macro(false);
  } else if (token.is("func")) {
    define_function();
  } else if (!reader_.accept(";")) {
    reader_.fail_expecting("a statement");
  }
  return {};
}

Statement Parser::named_statement() {
  const std::string_view name = reader_.peek().spelling;
  const bool is_call = reader_.is_followed_by("(");
  const Intrinsic* intrinsic = is_call || reader_.is_followed_by("{") ? find_intrinsic(name) : nullptr;
  if (intrinsic != nullptr && intrinsic->form == Intrinsic::Form::block) return scheduled_block(*intrinsic);

  Statement result{Kind::evaluate, reader_.position()};
  if (name == "int_array" || name == "float_array") {
    declare_array();
    result = {};
  } else if (const Macro* macro = is_call ? find_macro(name) : nullptr) {
    result = expand(*macro);
  } else if (is_call && (name == "load" || name == "save")) {
    result = load_or_save();
  } else if (intrinsic != nullptr && intrinsic->form == Intrinsic::Form::widget) {
    result = widget(*intrinsic);
  } else if (is_call && name != "out" && name != "actuator") {
    const Token& start = reader_.peek();
    result.operands = {call()};
    if (reader_.peek().is("="))
      reader_.fail(start, concat(name, "(...) cannot be assigned to; out(n) and actuator(n) can"));
  } else {
    const Node place = target();
    reader_.expect("=");
    result = assignment(place, number());
  }
  reader_.expect(";");
  return result;
}

Statement Parser::statements() {
  Statement result{Kind::sequence, reader_.position()};
  const Token& opening = reader_.peek();
  reader_.expect("{", ", for braces are required");
  while (!reader_.accept("}")) {
    if (reader_.peek().kind == Token::Kind::end) reader_.fail(opening, "this '{' has no '}'");
    result.parts.push_back(statement());
  }
  return result;
}

Parser::Surroundings Parser::inner() const {
  return {around_.routine, false, around_.is_in_loop, around_.is_in_switch};
}

Statement Parser::block(Surroundings surroundings) {
  const Names::Uncertain uncertain(names_);
  const Surroundings outer = std::exchange(around_, surroundings);
  Statement result = statements();
  around_ = outer;
  return result;
}

Statement Parser::assignment(Node target, Node value) {
  if (target->kind == Expression::Kind::variable) {
    script_.flows.push_back({target->variable, value});
    names_.note_assignment(*target->variable);
  }
  return {Kind::assign, target->position, {target, value}};
}

Statement Parser::if_statement() {
  Statement result{Kind::branch, reader_.position()};
  while (reader_.accept("if")) {
    result.operands.push_back(parenthesised());
    result.parts.push_back(block(inner()));
    if (!reader_.accept("else")) return result;
  }
  result.parts.push_back(block(inner()));
  return result;
}

Parser::Node Parser::evaluated_once(Node value, Statement& before) {
  if (value->kind == Expression::Kind::number) return value;
  const Node kept = read(names_.add_hidden("", around_.routine), value->position);
  before.parts.push_back(assignment(kept, value));
  return kept;
}

void Parser::expect_counter(const Variable& counter) {
  const Token& start = reader_.peek();
  if (variable_target()->variable != &counter) reader_.fail(start, "all three parts of 'for' start with one variable");
}

Statement Parser::for_statement() {
  const Position position = reader_.position(reader_.take());
  Statement result{Kind::sequence, position};
  reader_.expect("(");
  const Node counter = variable_target();
  reader_.expect("=");
  result.parts.push_back(assignment(counter, number()));
  reader_.expect(";");

  expect_counter(*counter->variable);
  const Token& relation = reader_.peek();
  if (!relation.is("<") && !relation.is("<=") && !relation.is(">") && !relation.is(">="))
    reader_.fail_expecting("'<', '<=', '>' or '>='");
  reader_.take();
  const Node condition = binary(relation.spelling, counter, evaluated_once(number(), result));
  reader_.expect(";");

  expect_counter(*counter->variable);
  reader_.expect("=");
  expect_counter(*counter->variable);
  if (!reader_.peek().is("+") && !reader_.peek().is("-")) reader_.fail_expecting("'+' or '-', and the step");
  // The sign is read as a part of the step. A step of 0 counts as 1, in the direction of that sign.
  const std::string_view sign = reader_.peek().spelling;
  Node step = evaluated_once(number(), result);
  if (step->kind != Expression::Kind::number || step->bits == 0)
    step = evaluated_once(binary(sign, step, binary("==", step, integer(0, position))), result);
  reader_.expect(")");

  Statement loop{Kind::loop, position, {condition}};
  loop.parts.push_back(block({around_.routine, false, true, false}));
  loop.parts.push_back(assignment(counter, binary("+", counter, step)));
  result.parts.push_back(std::move(loop));
  return result;
}

std::int32_t Parser::case_label() {
  const Token& start = reader_.peek();
  const Node label = unary();
  if (label->kind != Expression::Kind::number || label->type != Type::integer)
    reader_.fail(start, "a case needs an integer literal");
  return label->bits;
}

Statement Parser::switch_statement() {
  Statement result{Kind::select, reader_.position(reader_.take())};
  result.operands = {parenthesised()};
  reader_.expect("{");
  std::set<std::optional<std::int32_t>> seen;
  while (!reader_.accept("}")) {
    if (!seen.empty() && reader_.accept(";")) continue;
    const Token& start = reader_.peek();
    if (!reader_.accept("case") && !reader_.accept("default")) reader_.fail_expecting("'case', 'default' or '}'");
    const auto label = result.labels.emplace_back(start.is("case") ? std::optional(case_label()) : std::nullopt);
    if (!seen.insert(label).second)
      reader_.error(start, concat("this switch has ", label ? concat("case ", *label) : "a default", " already"));
    reader_.expect(":");
    const bool is_empty = reader_.peek().is("case") || reader_.peek().is("default");
    result.parts.push_back(is_empty ? Statement{} : block({around_.routine, false, around_.is_in_loop, true}));
  }
  return result;
}

Statement Parser::jump() {
  const Token& word = reader_.take();
  Statement result{Kind::give_back, reader_.position(word)};
  Variable* const returned = around_.routine->result;
  if (word.is("break")) {
    result.kind = Kind::leave;
    if (!around_.is_in_loop && !around_.is_in_switch) reader_.error(word, "'break' needs a for or a switch around it");
  } else if (word.is("continue")) {
    result.kind = Kind::go_on;
    if (!around_.is_in_loop) reader_.error(word, "'continue' needs a for around it");
  } else if (word.is("next")) {
    if (returned != nullptr || around_.routine->number == 0)
      reader_.error(word, "'next' ends the run of a block such as every(...), and must stand in one");
  } else {
    if (returned == nullptr) reader_.fail(word, "'return' must stand in a func; 'next' ends the run of a block");
    result.operands = {reader_.peek().is(";") ? integer(0, result.position) : number()};
    script_.flows.push_back({returned, result.operands[0]});
  }
  reader_.expect(";");
  return result;
}

Statement Parser::load_or_save() {
  const Position position = reader_.position();
  const bool is_load = reader_.take().spelling == "load";
  reader_.expect("(");
  const Node place = variable_target(is_load);
  Statement result{Kind::save, position, {place}};
  if (is_load) {
    reader_.expect(",", " and the value for when none is stored");
    reader_.accept(";");
    result = assignment(place, add({Expression::Kind::stored, position, {number()}, place->variable->name}));
  }
  reader_.expect(")");
  return result;
}

}  // namespace mote::microscript
