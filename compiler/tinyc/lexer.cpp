#include "compiler/tinyc/lexer.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include "compiler/tinyc/limits.hpp"
#include "kernel/base/unicode.hpp"

namespace mote::tinyc {
namespace {

using namespace std::string_view_literals;
using Kind = Token::Kind;

// Other type names and the qualifiers mean something only where a declaration starts, so programs may use them as
// names.
constexpr std::array keywords{"bool"sv,    "break"sv,    "case"sv,   "char"sv,   "const"sv,  "continue"sv, "default"sv,
                              "do"sv,      "else"sv,     "enum"sv,   "false"sv,  "float"sv,  "for"sv,      "if"sv,
                              "int"sv,     "return"sv,   "sizeof"sv, "static"sv, "struct"sv, "switch"sv,   "true"sv,
                              "typedef"sv, "unsigned"sv, "void"sv,   "while"sv};

constexpr std::array long_symbols{"<<="sv, ">>="sv, "..."sv, "++"sv, "--"sv, "<<"sv, ">>"sv, "<="sv,
                                  ">="sv,  "=="sv,  "!="sv,  "&&"sv, "||"sv, "+="sv, "-="sv, "*="sv,
                                  "/="sv,  "%="sv,  "&="sv,  "|="sv, "^="sv, "->"sv, "##"sv};
constexpr std::string_view short_symbols = "(){}[];,.?:=+-*/%&|^~!<>#";

bool is_digit(char character) { return character >= '0' && character <= '9'; }
bool is_letter(char character) { return character == '_' || ((character | ' ') >= 'a' && (character | ' ') <= 'z'); }
bool is_blank(char character) {
  return character == ' ' || character == '\t' || character == '\f' || character == '\v';
}

bool is_odd_space(char32_t code_point) {
  return code_point == 0xA0 || (code_point >= 0x2000 && code_point <= 0x200B) || code_point == 0x202F ||
         code_point == 0xFEFF;
}

bool is_typographic_quote(char32_t code_point) { return code_point >= 0x2018 && code_point <= 0x201F; }

std::string describe_stray(std::string_view text) {
  const CodePoint character = read_utf8(text);
  if (std::string lookalike = describe_lookalike(character.value); !lookalike.empty()) return lookalike;
  std::array<char, 16> number{};
  std::snprintf(number.data(), number.size(), "U+%04X", static_cast<unsigned>(character.value));
  if (character.value <= ' ' || character.value == 0x7F) {
    return concat("the control character ", number.data(), " cannot stand in a program");
  }
  return concat("'", text.substr(0, character.length), "' (", number.data(),
                ") can stand only in a string or a comment");
}

}  // namespace

Position Lexer::position() const {
  return is_file_ ? Position{start_.file, line_, static_cast<std::uint32_t>(at_)} : start_;
}

void Lexer::advance() {
  if (at_ < text_.size() && text_[at_++] == '\n') ++line_;
}

void Lexer::skip_comment() {
  if (peek(1) == '/') {
    at_ = std::min(text_.find('\n', at_), text_.size());
    return;
  }
  const std::size_t end = text_.find("*/", at_ + 2);
  if (end == std::string_view::npos) diagnostics_.abandon(position(), "this comment has no '*/'");
  while (at_ < end + 2) advance();
}

void Lexer::skip_space(bool crosses_lines, bool reports) {
  for (;; follows_space_ = true) {
    const char next = peek();
    if (is_blank(next) || (next == '\n' && crosses_lines)) {
      starts_line_ = starts_line_ || next == '\n';
      advance();
    } else if (next == '/' && (peek(1) == '/' || peek(1) == '*')) {
      skip_comment();
    } else if (next == '\\') {
      const std::size_t end = text_.find_first_not_of(" \t", at_ + 1);
      if (end == std::string_view::npos || text_[end] != '\n') return;
      at_ = end;
      advance();
    } else if (const CodePoint odd = (next & 0x80) != 0 ? read_utf8(text_.substr(at_)) : CodePoint{};
               is_odd_space(odd.value)) {
      if (reports) diagnostics_.error(position(), describe_stray(text_.substr(at_)));
      // One message does for a whole indentation.
      reports = false;
      at_ += odd.length;
    } else {
      return;
    }
  }
}

Token Lexer::next() {
  skip_space(true, true);
  return scan();
}

Token Lexer::next_in_line() {
  skip_space(false, true);
  return peek() == '\n' ? Token{.position = position()} : scan();
}

Token Lexer::next_word() {
  skip_space(false, false);
  return is_letter(peek()) ? scan() : Token{.position = position()};
}

std::string_view Lexer::skip_line() {
  const std::size_t start = at_;
  for (skip_space(false, false); at_ < text_.size() && peek() != '\n'; skip_space(false, false)) {
    if (peek() == '"' || peek() == '\'') {
      scan_quoted(peek(), false);
    } else {
      advance();
    }
  }
  starts_line_ = false;
  return text_.substr(start, at_ - start);
}

Token Lexer::next_directive() {
  for (;; skip_line()) {
    skip_space(true, false);
    if (at_ == text_.size() || (starts_line_ && peek() == '#')) return scan();
  }
}

Token Lexer::scan() {
  Token token{.starts_line = std::exchange(starts_line_, false),
              .follows_space = std::exchange(follows_space_, false),
              .position = position()};
  const std::size_t start = at_;
  const char first = peek();
  if (at_ == text_.size()) return token;
  if (is_letter(first)) {
    while (is_letter(peek()) || is_digit(peek())) ++at_;
    if (at_ - start > limits::name)
      diagnostics_.abandon(token.position, concat("a name has at most ", limits::name, " characters"));
    token.kind = std::ranges::binary_search(keywords, text_.substr(start, at_ - start)) ? Kind::keyword : Kind::name;
  } else if (is_digit(first) || (first == '.' && is_digit(peek(1)))) {
    scan_number();
    token.kind = Kind::number;
  } else if (first == '"') {
    scan_string();
    token.kind = Kind::string;
  } else if (first == '\'') {
    token.kind = scan_quoted(first, false) ? Kind::character : Kind::invalid;
    if (token.is(Kind::invalid)) diagnostics_.error(token.position, "this character has no closing quote");
  } else if (scan_symbol()) {
    token.kind = Kind::symbol;
  } else {
    scan_invalid();
    token.kind = Kind::invalid;
  }
  token.text = text_.substr(start, at_ - start);
  return token;
}

void Lexer::scan_number() {
  const bool is_hexadecimal = peek() == '0' && (peek(1) | ' ') == 'x';
  while (is_letter(peek()) || is_digit(peek()) || peek() == '.') {
    const bool has_sign = !is_hexadecimal && (peek() | ' ') == 'e' && (peek(1) == '+' || peek(1) == '-');
    at_ += has_sign ? 2 : 1;
  }
}

bool Lexer::scan_quoted(char quote, bool crosses_lines) {
  for (advance(); at_ < text_.size() && (crosses_lines || peek() != '\n'); advance()) {
    if (peek() == quote) {
      advance();
      return true;
    }
    if (peek() == '\\') advance();
  }
  return false;
}

void Lexer::scan_string() {
  const Position start = position();
  const std::uint32_t line = line_;
  const bool is_closed = scan_quoted('"', true);
  if (line_ != line && !first_broken_string_) first_broken_string_ = start;
  // A string may hold line breaks, so a missing quote shows only at the end of the file, with all after it inside out.
  if (!is_closed) diagnostics_.abandon(first_broken_string_.value_or(start), "this string has no closing quote");
}

bool Lexer::scan_symbol() {
  if (short_symbols.find(peek()) == std::string_view::npos) return false;
  const std::string_view rest = text_.substr(at_);
  const auto* symbol = std::ranges::find_if(
      long_symbols, [&](std::string_view item) { return item[0] == rest[0] && rest.starts_with(item); });
  at_ += symbol != long_symbols.end() ? symbol->size() : 1;
  return true;
}

void Lexer::scan_invalid() {
  const CodePoint first = read_utf8(text_.substr(at_));
  const bool is_quote = is_typographic_quote(first.value);
  const Position start = position();
  const std::string problem = describe_stray(text_.substr(at_));
  at_ += std::max<std::size_t>(first.length, 1);
  // What stands between typographic quotes is text, and would give messages of no use.
  while (is_quote && at_ < text_.size() && peek() != '\n') {
    const CodePoint next = read_utf8(text_.substr(at_));
    at_ += std::max<std::size_t>(next.length, 1);
    if (is_typographic_quote(next.value) || next.value == '"') break;
  }
  diagnostics_.error(start, problem);
}

}  // namespace mote::tinyc
