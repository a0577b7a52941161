#include "compiler/microscript/lexer.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>

namespace mote::microscript {
namespace {

using Kind = Token::Kind;

constexpr std::string_view keywords[] = {"if",   "else", "for",   "switch", "case", "default", "break", "continue",
                                         "next", "func", "macro", "return", "and",  "or",      "xor",   "not"};
constexpr std::pair<std::string_view, std::string_view> compounds[] = {
    {"&&", "and"}, {"||", "or"}, {"^^", "xor"}, {"<<", "<<"}, {">>", ">>"},
    {"<=", "<="},  {">=", ">="}, {"==", "=="},  {"!=", "!="}, {"!", "not"}};
constexpr std::string_view punctuation = "+-*/%<>&|^~?:=(){}[],;";
constexpr std::string_view escapes = "nt\"\\";
constexpr std::string_view escaped = "\n\t\"\\";

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_in_name(char letter) {
  return is_digit(letter) || letter == '_' || (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

class Lexer {
 public:
  Lexer(std::string_view source, compiler::Diagnostics& diagnostics) : source_(source), diagnostics_(diagnostics) {}

  Token next() {
    skip_blanks();
    Token token{.position = here_};
    if (rest().empty()) return token;
    if (is_digit(at(0)) || (at(0) == '.' && is_digit(at(1)))) {
      read_number(token);
    } else if (is_in_name(at(0))) {
      token.spelling = take(std::ranges::find_if_not(rest(), is_in_name) - rest().begin());
      token.kind = std::ranges::count(keywords, token.spelling) > 0 ? Kind::symbol : Kind::name;
    } else if (at(0) == '"') {
      read_text(token);
    } else {
      token.kind = Kind::symbol;
      token.spelling = read_symbol();
    }
    token.length = here_.offset - token.position.offset;
    return token;
  }

 private:
  [[nodiscard]] std::string_view rest() const { return source_.substr(here_.offset); }
  [[nodiscard]] char at(std::size_t ahead) const { return ahead < rest().size() ? rest()[ahead] : '\0'; }

  std::string_view take(std::size_t count) {
    const std::string_view taken = rest().substr(0, count);
    here_.line += std::ranges::count(taken, '\n');
    here_.offset += taken.size();
    return taken;
  }

  void skip_blanks() {
    for (;;) {
      take(rest().find_first_not_of(" \t\n\r\f\v"));
      if (rest().starts_with("//")) {
        take(rest().find('\n'));
      } else if (rest().starts_with("/*")) {
        const std::size_t end = rest().find("*/", 2);
        if (end == std::string_view::npos) diagnostics_.abandon(here_, "this comment has no '*/'");
        take(end + 2);
      } else {
        return;
      }
    }
  }

  void read_number(Token& token) {
    const bool is_hex = at(0) == '0' && (at(1) == 'x' || at(1) == 'X');
    std::size_t length = 0;
    while (is_in_name(at(length)) || at(length) == '.') ++length;
    token.spelling = take(length);
    const std::string_view digits = token.spelling.substr(is_hex ? 2 : 0);
    token.kind = !is_hex && digits.find('.') != std::string_view::npos ? Kind::real : Kind::integer;
    float real = 0;
    std::uint32_t integer = 0;
    const auto [end, error] = token.kind == Kind::real
                                  ? std::from_chars(digits.begin(), digits.end(), real, std::chars_format::fixed)
                                  : std::from_chars(digits.begin(), digits.end(), integer, is_hex ? 16 : 10);
    if (error == std::errc::result_out_of_range)
      diagnostics_.abandon(token.position, "this number does not fit in 32 bits");
    if (error != std::errc() || end != digits.end())
      diagnostics_.abandon(token.position, concat("'", token.spelling, "' is no number; write 12, 0.5 or 0xff"));
    token.bits = token.kind == Kind::real ? std::bit_cast<std::int32_t>(real) : static_cast<std::int32_t>(integer);
  }

  void read_text(Token& token) {
    std::uint32_t length = 1;
    for (; at(length) != '"'; ++length) {
      if (at(length) == '\0' || at(length) == '\n') diagnostics_.abandon(here_, "this string does not end on its line");
      if (at(length) == '\\' && escapes.find(at(++length)) == std::string_view::npos) {
        diagnostics_.abandon({here_.file, here_.line, here_.offset + length - 1},
                             R"(a string has only the escapes \n, \t, \" and \\)");
      }
    }
    token.kind = Kind::text;
    token.spelling = take(length + 1);
  }

  std::string_view read_symbol() {
    for (const auto& [written, meant] : compounds) {
      if (rest().starts_with(written)) return take(written.size()), meant;
    }
    if (punctuation.find(at(0)) == std::string_view::npos)
      diagnostics_.abandon(here_, "this character may stand only in a string or a comment");
    return take(1);
  }

  std::string_view source_;
  compiler::Diagnostics& diagnostics_;
  Position here_{0, 1, 0};
};

}  // namespace

std::vector<Token> tokenise(std::string_view source, compiler::Diagnostics& diagnostics) {
  Lexer lexer(source, diagnostics);
  std::vector<Token> tokens{lexer.next()};
  while (tokens.back().kind != Kind::end) tokens.push_back(lexer.next());
  return tokens;
}

std::string contents_of(const Token& text) {
  std::string contents;
  for (std::size_t index = 1; index + 1 < text.spelling.size(); ++index) {
    const char letter = text.spelling[index];
    contents += letter == '\\' ? escaped[escapes.find(text.spelling[++index])] : letter;
  }
  return contents;
}

}  // namespace mote::microscript
