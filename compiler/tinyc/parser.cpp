#include "compiler/tinyc/parser.hpp"

#include "compiler/tinyc/limits.hpp"

namespace mote::tinyc {
namespace {

std::string describe(const Token& token) {
  if (token.is(Token::Kind::end)) return "nothing more";
  if (token.is(Token::Kind::string)) return "a string";
  if (token.is(Token::Kind::character)) return "a character";
  return token.quoted();
}

}  // namespace

void Parser::parse_program(std::vector<Token> tokens) {
  tokens_ = std::move(tokens);
  while (!peek().is(Token::Kind::end)) {
    const std::size_t start = next_;
    try {
      parse_top_level();
    } catch (const Rejected&) {
      is_in_function_ = false;
      recover(start);
      if (next_ == start) take();
    }
  }
}

const Expression& Parser::parse_alone(std::vector<Token> tokens, Position position) {
  tokens_ = std::move(tokens);
  tokens_.push_back({.position = tokens_.empty() ? position : tokens_.back().position});
  next_ = 0;
  const Expression* expression = parse_expression();
  if (!peek().is(Token::Kind::end)) reject_next("an operator");
  return *expression;
}

const Token& Parser::take() {
  const Token& token = peek();
  if (!token.is(Token::Kind::end)) ++next_;
  return token;
}

bool Parser::accept(std::string_view text) {
  if (!peek().is(text)) return false;
  ++next_;
  return true;
}

Position Parser::after_previous() const {
  const Token& previous = tokens_[next_ > 0 ? next_ - 1 : 0];
  const mote_source& file = diagnostics_.files()[previous.position.file];
  Position position = previous.position;
  const bool is_in_file = previous.text.data() == file.text + position.offset;
  if (is_in_file && previous.text.find('\n') == std::string_view::npos) position.offset += previous.text.size();
  return position;
}

void Parser::reject_next(std::string_view wanted) {
  // An invalid token has had its message.
  if (peek().is(Token::Kind::invalid)) throw Rejected{};
  diagnostics_.reject(peek().is(Token::Kind::end) && next_ > 0 ? after_previous() : peek().position,
                      concat("expected ", wanted, ", but found ", describe(peek())));
}

void Parser::expect(std::string_view text) {
  if (accept(text)) return;
  if (peek().starts_line && !peek().is(Token::Kind::invalid))
    diagnostics_.reject(after_previous(), concat("expected '", text, "'"));
  reject_next(concat("'", text, "'"));
}

void Parser::expect_semicolon() {
  const bool is_forgotten =
      !peek().is(";") && (peek().starts_line || peek().is("}")) && !peek().is(Token::Kind::invalid);
  if (!is_forgotten) return expect(";");
  diagnostics_.error(after_previous(), "expected ';'");
}

const Token& Parser::expect_name(std::string_view what) {
  if (!peek().is(Token::Kind::name)) reject_next(what);
  return take();
}

Nesting Parser::nest() { return {depth_, limits::nesting, diagnostics_, peek().position, "blocks and brackets"}; }

void Parser::recover(std::size_t start) {
  const std::size_t failure = next_;
  const bool is_for = tokens_[start].is("for");
  int braces = 0;
  int brackets = 0;
  for (next_ = start; !peek().is(Token::Kind::end);) {
    if (peek().is("}") && braces == 0 && next_ >= failure) return;
    const Token& token = take();
    if (token.is(Token::Kind::name)) syntax_.doubtful_names.insert(token.text);
    braces += (token.is("{") ? 1 : 0) - (token.is("}") ? 1 : 0);
    brackets += (token.is("(") ? 1 : 0) - (token.is(")") ? 1 : 0);
    const bool ends =
        (token.is(";") && !(is_for && brackets > 0)) || (token.is("}") && !peek().is(";") && !peek().is(","));
    if (ends && braces <= 0 && next_ > failure && !peek().is("else")) return;
  }
}

}  // namespace mote::tinyc
