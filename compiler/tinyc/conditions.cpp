#include "compiler/tinyc/conditions.hpp"

#include <algorithm>

#include "compiler/tinyc/limits.hpp"
#include "compiler/tinyc/parser.hpp"
#include "kernel/bytecode/arithmetic.hpp"

namespace mote::tinyc {
namespace {

using Kind = Expression::Kind;

/// Setting up a parser takes as long as this many tokens.
constexpr std::size_t tokens_per_parse = 30;

class Condition {
 public:
  Condition(const Token& directive, Macros& macros, Diagnostics& diagnostics, std::size_t& work)
      : position_(directive.position), macros_(macros), diagnostics_(diagnostics), work_(work) {}

  bool holds(const std::vector<Token>& tokens) { return is_true(evaluate(tokens)); }

 private:
  static Number truth(bool value) { return {value ? 1 : 0}; }
  static Number as_float(Number number) {
    return number.is_float ? number : Number{fold(Opcode::int_to_float, number.bits), true};
  }
  static bool is_true(Number number) {
    return number.is_float ? std::bit_cast<float>(number.bits) != 0 : number.bits != 0;
  }

  std::vector<Token> replace_defined(const std::vector<Token>& tokens) {
    const auto at = [&](std::size_t index) { return index < tokens.size() ? tokens[index] : Token{}; };
    std::vector<Token> result;
    for (std::size_t index = 0; index < tokens.size(); ++index) {
      Token& token = result.emplace_back(tokens[index]);
      if (!token.is("defined")) continue;
      const bool has_brackets = at(index + 1).is("(");
      const Token name = at(index + (has_brackets ? 2 : 1));
      index += has_brackets ? 3 : 1;
      if (!name.is_word() || (has_brackets && !at(index).is(")")))
        diagnostics_.reject(token.position, "write 'defined(NAME)'");
      token.kind = Token::Kind::number;
      token.text = macros_.in_force(name.text) != nullptr ? "1" : "0";
    }
    return result;
  }

  Number evaluate(const std::vector<Token>& tokens) {
    work_ += tokens_per_parse;
    for (const Token& token : tokens) work_ += token.weight();
    if (work_ > limits::expanded_tokens) {
      diagnostics_.abandon(position_,
                           concat("conditions expand to more than ", limits::expanded_tokens, " tokens here"));
    }
    Syntax syntax;
    return evaluate(Parser(syntax, diagnostics_).parse_alone(macros_.expand(replace_defined(tokens)), position_));
  }

  Number value_of(std::string_view name) {
    const Macro* macro = macros_.in_force(name);
    if (macro == nullptr || std::ranges::count(active_, macro) > 0) return {};
    if (macro->body.empty() || macro->kind != Macro::Kind::value) return truth(true);
    active_.push_back(macro);
    const Number value = evaluate(macro->body);
    active_.pop_back();
    return value;
  }

  Number evaluate(const Expression& expression) {
    const Nesting nesting(depth_, limits::operations, diagnostics_, position_, "the operations of this condition");
    const auto operand = [&](std::size_t index) { return evaluate(*expression.operands[index]); };
    switch (expression.kind) {
      case Kind::number: return expression.number;
      case Kind::string: return truth(true);
      case Kind::name: return value_of(expression.name);
      case Kind::plus: return operand(0);
      case Kind::minus: return combine(*find_binary_operator("-"), {}, operand(0));
      case Kind::complement: return combine(*find_binary_operator("^"), {-1}, operand(0));
      case Kind::negation: return truth(!is_true(operand(0)));
      case Kind::conjunction: return truth(is_true(operand(0)) && is_true(operand(1)));
      case Kind::disjunction: return truth(is_true(operand(0)) || is_true(operand(1)));
      case Kind::conditional: return operand(is_true(operand(0)) ? 1 : 2);
      case Kind::binary: {
        const Number left = operand(0);
        return combine(*expression.operation, left, operand(1));
      }
      default: diagnostics_.reject(position_, "a condition takes only numbers, #define names and operators");
    }
  }

  Number combine(const BinaryOperator& operation, Number left, Number right) {
    const bool has_float = left.is_float || right.is_float;
    if (has_float && !operation.on_floats)
      diagnostics_.reject(position_, concat("'", operation.text, "' takes no float"));
    const Opcode opcode = has_float ? *operation.on_floats : operation.on_ints;
    const auto bits =
        has_float ? fold(opcode, as_float(left).bits, as_float(right).bits) : fold(opcode, left.bits, right.bits);
    if (!bits) diagnostics_.reject(position_, "this condition divides by zero");
    return {*bits, gives_float(opcode)};
  }

  Position position_;
  Macros& macros_;
  Diagnostics& diagnostics_;
  std::size_t& work_;
  std::vector<const Macro*> active_;
  std::size_t depth_ = 0;
};

}  // namespace

bool condition_holds(const std::vector<Token>& tokens, const Token& directive, Macros& macros, Diagnostics& diagnostics,
                     std::size_t& work) {
  return Condition(directive, macros, diagnostics, work).holds(tokens);
}

}  // namespace mote::tinyc
