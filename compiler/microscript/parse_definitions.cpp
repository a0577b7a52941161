// Macros, functions, arrays, and the code that runs later: scheduled blocks and widgets.
#include <algorithm>
#include <utility>

#include "blocks.hpp"
#include "compiler/microscript/parser.hpp"

namespace mote::microscript {
namespace {

using Kind = Statement::Kind;

bool always_returns(const Statement& statement) {
  if (statement.kind == Kind::sequence) return std::ranges::any_of(statement.parts, always_returns);
  if (statement.kind != Kind::branch) return statement.kind == Kind::give_back;
  return statement.parts.size() > statement.operands.size() && std::ranges::all_of(statement.parts, always_returns);
}

}  // namespace

void Parser::parse(std::string_view source) {
  Routine& top = add_routine("(top level)", {0, 1, 0});
  around_ = {&top, true};

  const std::vector<Token> library = tokenise(block_library, diagnostics_);
  for (reader_.start(library); reader_.peek().kind != Token::Kind::end;) define_macro(true);

  const std::vector<Token> tokens = tokenise(source, diagnostics_);
  for (reader_.start(tokens); reader_.peek().kind != Token::Kind::end;) top.body.parts.push_back(statement());
}

Routine& Parser::add_routine(std::string name, Position position) {
  const auto number = static_cast<std::uint32_t>(script_.routines.size());
  return script_.routines.emplace_back(Routine{std::move(name), position, number});
}

void Parser::require_top_level(const Token& token) {
  if (!around_.is_top_level) reader_.fail(token, concat("'", token.spelling, "' must stand at the top level"));
}

const Token& Parser::new_name() {
  const Token& keyword = reader_.take();
  require_top_level(keyword);
  if (reader_.cursor().expansion != nullptr) reader_.fail(keyword, "a macro cannot define a func or a macro");
  const Token& name = reader_.expect_name("a name");
  const std::string_view word = name.spelling;
  if (find_intrinsic(word) != nullptr || word == "load" || word == "save" || word == "int_array" ||
      word == "float_array")
    reader_.fail(name, concat("'", word, "' is built in; choose another name"));
  if (macros_.contains(word) || functions_.contains(word))
    reader_.fail(name, concat("'", word, "' is defined already"));
  return name;
}

void Parser::define_macro(bool is_predefined) {
  Macro macro{.name = new_name().spelling, .is_predefined = is_predefined};
  reader_.read_list([&] {
    const Token& name = reader_.expect_name("a parameter's name");
    if (macro.parameters.size() == most_arguments)
      reader_.fail(name, concat("a macro has at most ", most_arguments, " parameters"));
    if (std::ranges::count(macro.parameters, name.spelling) > 0)
      reader_.error(name, concat("there are two parameters '", name.spelling, "'"));
    macro.parameters.push_back(name.spelling);
  });
  macro.body = &reader_.peek();
  reader_.expect("{");
  reader_.skip_balanced(false);
  reader_.expect("}");
  (is_predefined ? predefined_ : macros_)[macro.name] = macro;
}

const Macro* Parser::find_macro(std::string_view name) const {
  // A script that replaces one block does not change those that are made of it.
  const Expansion* expansion = reader_.cursor().expansion;
  if (expansion == nullptr || !expansion->macro.is_predefined) {
    if (const auto own = macros_.find(name); own != macros_.end()) return &own->second;
    if (functions_.contains(name)) return nullptr;
  }
  const auto block = predefined_.find(name);
  return block != predefined_.end() ? &block->second : nullptr;
}

Statement Parser::expand(const Macro& macro) {
  const Token& name = reader_.take();
  Expansion expansion{macro, {}, ++expansions_[macro.name]};
  reader_.read_list([&] {
    if (reader_.peek().is(",") || reader_.peek().is(")")) reader_.fail_expecting("a value");
    expansion.arguments.push_back(reader_.cursor());
    reader_.skip_balanced(true);
  });
  if (expansion.arguments.size() != macro.parameters.size()) {
    const std::vector<std::string> names(macro.parameters.begin(), macro.parameters.end());
    reader_.fail(name, concat("write ", macro.name, "(", join(names, ", "), ")"));
  }
  const Reader::Detour detour(reader_, {macro.body, &expansion}, reader_.position(name));
  return statements();
}

void Parser::define_function() {
  const Token& name = new_name();
  Routine& function = add_routine(std::string(name.spelling), name.position);
  functions_[name.spelling] = &function;
  function.result = &names_.add_hidden(concat(function.name, "()"));
  reader_.read_list([&] {
    const bool is_output = reader_.accept("&");
    const Token& word = reader_.expect_name("a parameter's name");
    if (function.parameters.size() == most_arguments)
      reader_.fail(word, concat("a func has at most ", most_arguments, " parameters"));
    Variable& local = names_.add_parameter(word, function);
    Variable* output = is_output ? &names_.add_hidden(concat(function.name, "(&", local.name, ")")) : nullptr;
    if (is_output) script_.flows.push_back({output, read(local, word.position)});
    function.parameters.push_back({&local, output});
  });
  function.body = block({&function});
  names_.forget_parameters();
  if (always_returns(function.body)) return;
  function.body.parts.push_back({Kind::give_back, name.position, {integer(0, name.position)}});
  function.result->type = Type::integer;
}

void Parser::declare_array() {
  const Token& keyword = reader_.take();
  require_top_level(keyword);
  const bool is_call = reader_.accept("(");
  const Token& name = reader_.expect_name("the array's name");
  reader_.expect(is_call ? "," : "[");
  reader_.accept(";");
  if (reader_.peek().kind != Token::Kind::integer) reader_.fail_expecting("the array's length as an integer literal");
  names_.add_array(name, keyword.spelling == "int_array" ? Type::integer : Type::real, reader_.take());
  reader_.expect(is_call ? ")" : "]");
}

Statement Parser::scheduled_block(const Intrinsic& intrinsic) {
  const Token& name = reader_.take();
  const bool is_delay = intrinsic.name == "delay";
  if (!is_delay) require_top_level(name);
  const Position position = reader_.position(name);
  Routine& routine = add_routine(concat(intrinsic.name, '#', script_.routines.size()), position);

  Expression call{
      .kind = Expression::Kind::intrinsic, .position = position, .routine = &routine, .intrinsic = &intrinsic};
  Node guard = nullptr;
  const auto read_argument = [&] {
    if (!is_delay || call.operands.empty() || guard != nullptr)
      return call.operands.push_back(intrinsic_argument(intrinsic, call.operands.size()));
    Routine* const outer = std::exchange(around_.routine, &routine);
    guard = number();
    around_.routine = outer;
  };
  if (!reader_.peek().is("{")) reader_.read_list(read_argument);
  if (!intrinsic.takes(call.operands.size())) fail_with_usage(name, intrinsic);

  routine.body = {Kind::branch, position, {guard != nullptr ? guard : integer(1, position)}};
  routine.body.parts.push_back(block({&routine}));
  return {Kind::evaluate, position, {add(std::move(call))}};
}

Statement Parser::widget(const Intrinsic& intrinsic) {
  const Names::Uncertain uncertain(names_);
  Routine* const outer = std::exchange(around_.routine, nullptr);
  Expression call = *call_intrinsic(reader_.take(), intrinsic);
  around_.routine = outer;

  call.bits = static_cast<std::int32_t>(script_.widgets.size());
  Widget& widget = script_.widgets.emplace_back(Widget{integer(0, call.position), {}});
  if (call.operands.size() == 2) {
    widget.shown = call.operands.front();
    call.operands.erase(call.operands.begin());
  }
  if (intrinsic.letter(0) == 't') {
    const Type type = intrinsic.name == "winput" ? Type::either : Type::integer;
    widget.change =
        assignment(widget.shown, add({.kind = Expression::Kind::entered, .position = call.position, .type = type}));
  }
  return {Kind::evaluate, call.position, {add(call)}};
}

}  // namespace mote::microscript
