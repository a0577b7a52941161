#include "compiler/tinyc/parser.hpp"
#include "kernel/bytecode/verifier.hpp"
#include "mote/host.h"

namespace mote::tinyc {

using Kind = Token::Kind;

void Parser::parse_top_level() {
  if (accept(";")) return;
  if (peek().is("}")) diagnostics_.reject(peek().position, "this '}' closes nothing");
  if (!starts_declaration() && peek().is_word() && !peek(1).is_word()) {
    diagnostics_.reject(peek().position,
                        "a declaration starts with its type, and a statement belongs inside a function");
  }
  syntax_.globals.push_back(&parse_declaration());
}

void Parser::parse_qualifiers(Declaration& declaration) {
  while (is_qualifier(0)) {
    const Token& word = take();
    std::uint32_t flag = 0;
    if (word.is("persist")) flag = MOTE_GLOBAL_PERSISTENT;
    if (word.is("watch")) flag = MOTE_GLOBAL_WATCHED;
    if (word.is("global")) flag = MOTE_GLOBAL_SHARED;
    if (flag != 0 && is_in_function_) {
      diagnostics_.error(word.position, concat("only a variable outside all functions can be '", word.text, "'"));
    }
    declaration.global_flags |= flag;
    declaration.is_static = declaration.is_static || word.is("static");
    declaration.is_typedef = declaration.is_typedef || word.is("typedef");
  }
}

/// The semicolon after the definition of a struct or an enum is optional, so a name there may start the next thing.
bool Parser::ends_after_definition(const Declaration& declaration) {
  if (accept(";")) return true;
  if (!tokens_[next_ - 1].is("}") || declaration.is_typedef) return false;
  const bool looks_declared = peek(1).is(";") || peek(1).is(",") || peek(1).is("=") || peek(1).is("[");
  const bool is_assignment = is_in_function_ && peek().starts_line && !peek(1).is(";") && !peek(1).is(",");
  return !peek().is(Kind::name) || !looks_declared || is_assignment;
}

const Declaration& Parser::parse_declaration() {
  Declaration& declaration = syntax_.declarations.emplace_back();
  parse_qualifiers(declaration);
  declaration.base = parse_type_name();
  if (declaration.base.primitive != nullptr && peek().is(";") && !tokens_[next_ - 1].is("}")) reject_next("a name");
  if (ends_after_definition(declaration)) return declaration;
  do {
    Declarator& declarator = parse_declarator(declaration.base, true);
    if (declaration.is_typedef) {
      add_type(declarator.name, {.alias = &declarator});
    } else if (peek().is("(") && declaration.declarators.empty() && declaration.global_flags == 0) {
      parse_function(declarator);
      return declaration;
    } else {
      check_complete(declarator);
      names_.add(declarator.name, nullptr);
      if (accept("=")) declarator.initialiser = parse_initialiser();
    }
    declaration.declarators.push_back(&declarator);
  } while (accept(","));
  expect_semicolon();
  return declaration;
}

Declarator& Parser::parse_declarator(const TypeName& base, bool needs_name) {
  Declarator& declarator = syntax_.declarators.emplace_back(Declarator{base, base.position});
  if (peek().is("*")) diagnostics_.reject(peek().position, "TinyC has no pointers; use an array, or a '&' parameter");
  if (peek().is("&") && needs_name) diagnostics_.reject(peek().position, "only a parameter can be a reference");
  declarator.is_reference = accept("&");
  declarator.is_function_pointer = peek().is("(") && peek(1).is("*");
  if (declarator.is_function_pointer) next_ += 2;
  if (needs_name || peek().is(Kind::name)) {
    declarator.position = peek().position;
    declarator.name = expect_name("a name").text;
  }
  while (accept("[")) {
    declarator.dimensions.push_back(peek().is("]") ? nullptr : parse_assignment());
    expect("]");
  }
  if (declarator.is_function_pointer) {
    expect(")");
    parse_parameters(declarator);
  }
  return declarator;
}

void Parser::parse_parameters(Declarator& declarator) {
  const Nesting nesting = nest();
  expect("(");
  if (peek().is("void") && peek(1).is(")")) take();
  if (accept(")")) return;
  do {
    declarator.parameters.push_back(&parse_declarator(parse_type_name(), false));
  } while (accept(","));
  expect(")");
  // A struct that is returned takes one more.
  if (declarator.parameters.size() >= image_limits::parameters) {
    diagnostics_.reject(declarator.position,
                        concat("a function has at most ", image_limits::parameters - 1, " parameters"));
  }
}

void Parser::parse_function(Declarator& declarator) {
  if (!declarator.dimensions.empty() || declarator.is_function_pointer) reject_next("';'");
  parse_parameters(declarator);
  if (!peek().is("{")) {
    if (!is_in_function_) syntax_.functions.push_back({&declarator});
    return expect_semicolon();
  }
  if (is_in_function_) diagnostics_.reject(declarator.position, "a function cannot be defined inside another");
  check_complete(declarator);
  const Scopes<const TypeName*>::Guard scope(names_);
  for (const Declarator* parameter : declarator.parameters) {
    check_complete(*parameter);
    names_.add(parameter->name, nullptr);
  }
  is_in_function_ = true;
  Statement& body = add_statement(Statement::Kind::block);
  parse_block(body);
  is_in_function_ = false;
  syntax_.functions.push_back({&declarator, &body});
}

void Parser::check_complete(const Declarator& declarator) {
  const Declarator* named = &declarator;
  for (std::size_t depth = 0; named->base.alias != nullptr && depth < image_limits::dimensions; ++depth)
    named = named->base.alias;
  const StructDefinition* structure = named->base.structure;
  if (structure == nullptr || structure->is_complete || named->is_function_pointer) return;
  diagnostics_.reject(declarator.base.position, concat("struct '", structure->name,
                                                       "' is not defined yet; a type must be complete before its use"));
}

const Expression* Parser::parse_initialiser() {
  if (!peek().is("{")) return parse_assignment();
  const Nesting nesting = nest();
  Expression* list = add_expression(Expression::Kind::list, take());
  while (!accept("}")) {
    if (peek().is(".") || peek().is("[")) {
      diagnostics_.reject(peek().position, "TinyC has no designated initialisers; give the values in order");
    }
    list->operands.push_back(parse_initialiser());
    if (!accept(",") && !peek().is("}")) reject_next("',' or '}'");
  }
  return list;
}

}  // namespace mote::tinyc
