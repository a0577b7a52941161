#include "compiler/scripter/reader.hpp"

#include <array>
#include <charconv>
#include <cstdlib>
#include <utility>

namespace mote::scripter {
namespace {

using Kind = Expression::Kind;

constexpr std::size_t deepest = 300;
constexpr std::size_t most_arguments = 200;
/// For each level that a Mistake leaves, in operations that take as long to compile.
constexpr std::size_t cost_of_unwinding = 30;

struct Operator {
  std::string_view sign;
  int usual_rank;
};

constexpr std::array operators{Operator{"*", 5}, Operator{"/", 5},  Operator{"%", 5},  Operator{"+", 4},
                               Operator{"-", 4}, Operator{"<<", 3}, Operator{">>", 3}, Operator{"&", 2},
                               Operator{"^", 1}, Operator{"|", 0}};
constexpr std::array<std::string_view, 6> comparisons{"==", "!=", "<=", ">=", "<", ">"};

bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }

}  // namespace

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

bool is_name_part(char letter) {
  const auto code = static_cast<unsigned char>(letter);
  return is_digit(letter) || letter == '_' || code >= 0x80 || ((code | 0x20) >= 'a' && (code | 0x20) <= 'z');
}

Position Reader::position() const {
  Position position = line_.position;
  if (origin_ == Origin::source) position.offset += static_cast<std::uint32_t>(at_);
  return position;
}

bool Reader::take(std::string_view text) {
  if (!rest().starts_with(text)) return false;
  at_ += text.size();
  return true;
}

bool Reader::take_word(std::string_view word) { return !is_name_part(peek(word.size())) && take(word); }

std::string Reader::take_name() {
  std::string name;
  if (is_digit(peek())) return name;
  const auto joins = [&] { return !name.empty() && (peek() == '#' || (peek() == '.' && origin_ == Origin::library)); };
  while (is_name_part(peek()) || joins()) name += line_.text[at_++];
  return name;
}

void Reader::skip_blanks() {
  while (is_blank(peek())) ++at_;
}

bool Reader::is_finished() {
  skip_blanks();
  return rest().empty() || peek() == ';';
}

void Reader::finish() {
  if (!is_finished()) job_.diagnostics.warning(position(), "the rest of the line means nothing here, and is left out");
}

void Reader::give_up(std::string message, bool is_error) const {
  throw Mistake{position(), std::move(message), is_error};
}

void Reader::check_depth(std::size_t depth) const {
  if (depth > deepest) give_up(concat("the expression has more than ", deepest, " levels; split it"), true);
}

void Reader::adopt(Expression& parent, Expression operand) const {
  check_depth(parent.height = std::max(parent.height, operand.height + 1));
  parent.operands.push_back(std::move(operand));
}

void Reader::close(char closer, Position opener) {
  skip_blanks();
  if (take({&closer, 1})) return;
  if (rest().find(closer) < rest().find(';')) give_up(concat("expected an operator or '", closer, "'"));
  throw Mistake{opener, concat("this bracket is never closed; add '", closer, "'"), true};
}

Expression Reader::combine(Kind kind, Position at, std::string_view sign, Expression left, Expression right) const {
  Expression result{kind, at, std::string(sign)};
  adopt(result, std::move(left));
  adopt(result, std::move(right));
  return result;
}

Expression Reader::condition() { return continue_condition(comparison()); }

Expression Reader::continue_condition(Expression left) {
  for (bool has_or = left.is(Kind::logic) && left.text == "or" && at_ == 0;;) {
    skip_blanks();
    const Position at = position();
    const bool is_and = take_word("and");
    if (!is_and && !take_word("or")) return left;
    if (is_and && has_or) job_.diagnostics.warning(at, "this 'and' applies to the whole 'or' before it; add brackets");
    has_or = has_or || !is_and;
    Expression right = comparison();
    left = combine(Kind::logic, at, is_and ? "and" : "or", std::move(left), std::move(right));
  }
}

Expression Reader::comparison() {
  Expression left = expression();
  skip_blanks();
  const Position at = position();
  for (const std::string_view sign : comparisons) {
    if (!take(sign)) continue;
    Expression right = expression();
    return combine(Kind::comparison, at, sign, std::move(left), std::move(right));
  }
  if (peek() != '=' || peek(1) == '>' || peek(1) == '#') return left;
  job_.diagnostics.warning(at, "'=' compares nothing, so this is never true; write '=='");
  take("=");
  Expression right = expression();
  return combine(Kind::comparison, at, "=", std::move(left), std::move(right));
}

Expression Reader::chain(bool allows_blanks) {
  if (allows_blanks) skip_blanks();
  Expression left = operand();
  for (const Operator* weakest = nullptr;;) {
    const std::size_t before = at_;
    if (allows_blanks) skip_blanks();
    const Position at = position();
    const auto* found = std::ranges::find_if(operators, [&](const Operator& item) { return take(item.sign); });
    if (found == operators.end()) {
      at_ = before;
      return left;
    }
    if (weakest != nullptr && found->usual_rank > weakest->usual_rank && origin_ != Origin::library) {
      job_.diagnostics.warning(
          at, concat("Scripter works from left to right, so '", weakest->sign, "' is done before this '", found->sign,
                     "'; add brackets to say which you mean"));
    }
    if (weakest == nullptr || found->usual_rank < weakest->usual_rank) weakest = found;
    if (allows_blanks) skip_blanks();
    Expression right = operand();
    left = combine(Kind::arithmetic, at, found->sign, std::move(left), std::move(right));
  }
}

void Reader::arguments(Expression& call, char closer) {
  Position opener = position();
  if (origin_ == Origin::source) --opener.offset;
  for (skip_blanks(); !rest().empty() && peek() != closer; skip_blanks()) {
    if (closer == ')' && call.operands.size() == most_arguments) give_up("there are too many arguments", true);
    if (call.text == "st" && call.operands.size() == 1 && is_blank(peek(1)) && (peek() != '\'' || peek(2) != '\'')) {
      adopt(call, {.position = position(), .number = static_cast<float>(static_cast<unsigned char>(peek()))});
      ++at_;
    } else if (peek() == '<' || peek() == '>' || peek() == '=') {
      Expression test{Kind::test, position(), {line_.text[at_++]}};
      if (take("=") || test.text == "=") test.text += '=';
      adopt(test, argument());
      adopt(call, std::move(test));
    } else if (peek() == ';' && rest().find(closer) == std::string_view::npos) {
      break;
    } else {
      adopt(call, argument());
    }
  }
  close(closer, opener);
}

Expression Reader::operand() {
  job_.module.charge(1, line_.position.source());
  check_depth(++depth_);
  Expression result = bare_operand();
  --depth_;
  return result;
}

Expression Reader::bare_operand() {
  Expression result{.position = position()};
  if (is_digit(peek()) || (peek() == '.' && is_digit(peek(1)))) return number();
  if (peek() == '"') return quoted();
  if (take("(")) {
    Expression inner = condition();
    close(')', result.position);
    return inner;
  }
  if (take("+")) return operand();
  if (take("-")) {
    result.kind = Kind::negation;
    adopt(result, operand());
  } else if (take("%")) {
    result.kind = Kind::placeholder;
    format();
    adopt(result, operand());
    if (!take("%")) give_up("expected the '%' that ends the placeholder");
  } else if (take("'")) {
    result.number = static_cast<unsigned char>(escaped());
    if (!take("'")) give_up("one character stands between single quotes");
  } else if (origin_ == Origin::library && take("$")) {
    result.kind = Kind::parameter;
    result.integer = line_.text[at_++] - '1';
  } else if (peek() == '#' && (is_digit(peek(1)) || (peek(1) == '-' && is_digit(peek(2))))) {
    const bool is_negative = take("#-") || !take("#");
    result = number();
    result.kind = Kind::integer;
    if (is_negative) result.integer = static_cast<std::int32_t>(0U - static_cast<std::uint32_t>(result.integer));
  } else {
    return named();
  }
  return result;
}

Expression Reader::number() {
  Expression result{.position = position()};
  const std::size_t start = at_;
  const bool is_hex = std::isxdigit(static_cast<unsigned char>(peek(2))) != 0 && (take("0x") || take("0X"));
  std::uint32_t whole = 0;
  const int base = is_hex ? 16 : 10;
  for (unsigned digit = 0;
       !rest().empty() && std::from_chars(rest().data(), rest().data() + 1, digit, base).ec == std::errc(); ++at_)
    whole = whole * base + digit;
  if (!is_hex && take(".")) {
    while (is_digit(peek())) ++at_;
  }
  result.integer = static_cast<std::int32_t>(whole);
  result.number = std::strtof(std::string(line_.text.substr(start, at_ - start)).c_str(), nullptr);
  return result;
}

char Reader::escaped() {
  const bool is_escape = rest().size() > 1 && take("\\");
  if (rest().empty()) give_up("the line ends too early");
  const char letter = line_.text[at_++];
  const std::size_t control = is_escape ? std::string_view("nrt").find(letter) : std::string_view::npos;
  return control != std::string_view::npos ? "\n\r\t"[control] : letter;
}

Expression Reader::quoted() {
  Expression result{Kind::text, position()};
  for (take("\""); !take("\""); result.text += escaped()) {
    if (rest().empty()) throw Mistake{result.position, "this string is never closed; add '\"'", true};
  }
  return result;
}

Expression Reader::named() {
  Expression result{.position = position()};
  result.kind = take("#") ? Kind::subroutine : Kind::name;
  while (result.is(Kind::subroutine) && is_digit(peek())) result.text += line_.text[at_++];
  result.text += take_name();
  if (result.text.empty()) give_up("expected a value");
  if (take("(")) {
    if (result.is(Kind::name) && result.text == "s") return conversion(result.position);
    if (result.is(Kind::name)) result.kind = Kind::call;
    arguments(result, ')');
  } else if (const Position opener = position(); result.is(Kind::name) && take("[")) {
    result.kind = Kind::element;
    adopt(result, expression());
    close(']', opener);
  }
  return result;
}

NumberFormat Reader::format() {
  NumberFormat format;
  if (!is_digit(peek())) return format;
  if ((peek(1) == '.' || peek(1) == ',') && is_digit(peek(2))) {
    format.width = line_.text[at_++];
    format.mark = line_.text[at_++];
  }
  format.decimals = line_.text[at_++];
  return format;
}

Expression Reader::conversion(Position at) {
  Expression result{.kind = Kind::formatted, .position = at, .format = format()};
  if (peek() == ')') job_.diagnostics.warning(at, "a digit that opens 's(' is a format, so this converts 0");
  adopt(result, peek() == ')' ? Expression{.position = at} : expression());
  close(')', at);
  return result;
}

std::optional<Expression> Reader::substitution() {
  Expression result{Kind::formatted, position()};
  const std::size_t start = at_;
  try {
    take("%");
    result.format = format();
    if (!is_digit(peek()) && peek() != '"' && peek() != '\'' && peek() != '%') {
      adopt(result, operand());
      if (take("%")) return result;
    }
  } catch (const Mistake&) {
    job_.module.charge((std::exchange(depth_, 0) + 1) * cost_of_unwinding, line_.position.source());
  }
  // The text is read again, and a bracket's end may have been looked for in all the rest.
  job_.module.charge((at_ - start) / 16 + rest().size() / 1024, line_.position.source());
  at_ = start;
  return std::nullopt;
}

Expression Reader::substituted(bool is_descriptor) {
  Expression line{Kind::line, position()};
  const auto add = [&](std::string_view text) {
    if (line.operands.empty() || !line.operands.back().is(Kind::text))
      line.operands.push_back({Kind::text, position()});
    line.operands.back().text += text;
  };
  while (!rest().empty()) {
    const std::string_view before = rest();
    if (take("%%")) {
      add(is_descriptor ? "%%" : "%");
    } else if (auto value = peek() == '%' ? substitution() : std::nullopt) {
      const bool is_simple = value->operands[0].is(Kind::name) && value->format.width == NumberFormat::unset;
      is_descriptor&& is_simple ? add(before.substr(0, before.size() - rest().size()))
                                : line.operands.push_back(*std::move(value));
    } else {
      // Here `\t` is no tab.
      if (!is_descriptor && peek() == '\\' && peek(1) == 't') ++at_;
      add(std::string(1, is_descriptor ? line_.text[at_++] : escaped()));
    }
  }
  return line;
}

}  // namespace mote::scripter
