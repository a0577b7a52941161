// The lines of >D.
#include <map>

#include "compiler/scripter/parser.hpp"

namespace mote::scripter {
namespace {

using Kind = Expression::Kind;
using Numbers = std::map<std::string, float>;

constexpr std::uint32_t longest_array = 1 << 24;
constexpr std::uint32_t usual_median = 5;
constexpr std::uint32_t usual_average = 8;

/// Of numbers, and of the variables above.
float evaluate(const Expression& length, const Numbers& numbers) {
  if (length.is(Kind::number)) return length.number;
  if (length.is(Kind::name) && numbers.contains(length.text)) return numbers.at(length.text);
  if (!length.is(Kind::arithmetic) || std::string_view("+-*/").find(length.text) == std::string_view::npos)
    throw Mistake{length.position, "an array's length is a number, or a sum or product of numbers", true};
  const float left = evaluate(length.operands[0], numbers);
  const float right = evaluate(length.operands[1], numbers);
  if (length.text == "/") return right != 0 ? left / right : 0;
  return length.text == "*" ? left * right : left + (length.text == "+" ? right : -right);
}

Expression take_value(Reader& reader) {
  if (reader.peek() == '"') return reader.operand();
  reader.take("#");
  const bool is_negative = !reader.take("+") && reader.take("-");
  const bool has_number = is_digit(reader.peek()) || (reader.peek() == '.' && is_digit(reader.peek(1)));
  Expression value = has_number ? reader.operand() : Expression{};
  if (is_negative) {
    value.number = -value.number;
    value.integer = static_cast<std::int32_t>(0U - static_cast<std::uint32_t>(value.integer));
  }
  return value;
}

Declaration take_declaration(Reader& reader, const Numbers& numbers) {
  Declaration declaration{};
  for (; reader.peek(1) == ':'; reader.take(reader.rest().substr(0, 2))) {
    if (std::string_view("ptimMgI").find(reader.peek()) == std::string_view::npos)
      reader.give_up("the prefixes are p:, t:, i:, m:, M:, g: and I:, so this declares nothing");
    declaration.prefixes += reader.peek();
  }
  declaration.position = reader.position();
  declaration.name = reader.take_name();
  reader.skip_blanks();
  if (declaration.name.empty() || !reader.take("=")) reader.give_up("this declares nothing; write 'name=value'");
  reader.skip_blanks();
  declaration.value = take_value(reader);
  if (!declaration.has('m') && !declaration.has('M')) return declaration;

  declaration.length = declaration.has('m') ? usual_median : usual_average;
  if (reader.is_finished() || !is_name_part(reader.peek())) return declaration;
  const Expression length = reader.expression();
  if (length.is(Kind::name) && !numbers.contains(length.text)) return declaration;
  const float count = evaluate(length, numbers);
  if (!(count <= longest_array))
    throw Mistake{length.position, concat("an array has at most ", longest_array, " elements"), true};
  if (count >= 1) declaration.length = static_cast<std::uint32_t>(count);
  return declaration;
}

}  // namespace

std::vector<Declaration> parse_declarations(compiler::Job& job, std::span<const Line> lines) {
  std::vector<Declaration> declarations;
  Numbers numbers;
  for (const Line& line : lines) {
    try {
      Reader reader(job, line);
      Declaration declaration = take_declaration(reader, numbers);
      if (!numbers.emplace(declaration.name, declaration.value.number).second)
        throw Mistake{declaration.position, concat("'", declaration.name, "' is declared above, and that one counts")};
      declarations.push_back(std::move(declaration));
    } catch (const Mistake& mistake) {
      report(job, mistake);
    }
  }
  return declarations;
}

}  // namespace mote::scripter
