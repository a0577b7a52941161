#include "compiler/bitlash/expression_parser.hpp"

#include <cctype>
#include <charconv>

namespace mote::bitlash {
namespace {

using Kind = Node::Kind;

constexpr int last_pin = 69;

/// The loosest first. A sign stands before any that it starts with.
constexpr std::array<std::string_view, 6> levels{"&& ||", "& | ^", "<= >= == != < >", "<< >>", "+ -", "* / %"};

bool is_letter(char letter) { return std::isalpha(static_cast<unsigned char>(letter)) != 0; }
bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

std::optional<int> pin_of(std::string_view word) {
  if (word.size() < 2 || word.size() > 3 || (word[0] != 'a' && word[0] != 'd') ||
      !std::ranges::all_of(word.substr(1), is_digit))
    return std::nullopt;
  const int pin = std::stoi(std::string(word.substr(1)));
  return pin <= last_pin ? std::optional(pin) : std::nullopt;
}

std::optional<unsigned> digit_at(std::string_view text, std::size_t at, int base) {
  unsigned digit = 0;
  if (at >= text.size() || std::from_chars(&text[at], &text[at] + 1, digit, base).ec != std::errc())
    return std::nullopt;
  return digit;
}

}  // namespace

char ExpressionParser::peek() {
  while (at_ < text_.size()) {
    if (text_.substr(at_).starts_with("//")) {
      at_ = std::min(text_.find('\n', at_), text_.size());
    } else if (std::isspace(static_cast<unsigned char>(text_[at_])) != 0) {
      if (text_[at_++] == '\n') ++lines_;
    } else {
      return text_[at_];
    }
  }
  return '\0';
}

Position ExpressionParser::position() {
  peek();
  return {0, start_.line + lines_, start_.offset + static_cast<std::uint32_t>(at_)};
}

bool ExpressionParser::take(std::string_view sign) {
  peek();
  if (!text_.substr(at_).starts_with(sign)) return false;
  at_ += sign.size();
  return true;
}

void ExpressionParser::expect(std::string_view sign) {
  if (!take(sign)) reject(concat("expected '", sign, "'"));
}

std::string ExpressionParser::peek_word() {
  std::string word;
  if (!is_letter(peek())) return word;
  for (const char letter : text_.substr(at_)) {
    if (!is_letter(letter) && !is_digit(letter) && letter != '_' && letter != '.') break;
    word += static_cast<char>(std::tolower(letter));
  }
  return word;
}

std::string ExpressionParser::take_word() {
  std::string word = peek_word();
  at_ += word.size();
  return word;
}

std::string ExpressionParser::reserved_reason(const std::string& name) {
  if (name.size() == 1 || pin_of(name)) return concat("'", name, "' is a variable");
  if (find_own(name) != nullptr || std::ranges::count(command_names, name) > 0)
    return concat("'", name, "' is one of Bitlash's own words");
  return "";
}

Node ExpressionParser::make(Kind kind, Position at, std::string text, std::vector<Node> operands) const {
  Node node{kind, at, 0, std::move(text), std::move(operands)};
  for (const Node& operand : node.operands) node.height = std::max(node.height, operand.height + 1);
  if (node.height > 2 * deepest)
    job_.diagnostics.reject(at, concat("this has more than ", 2 * deepest, " levels; split it"));
  return node;
}

Node ExpressionParser::binary(std::size_t level) {
  if (level == levels.size()) return operand();
  const std::vector<std::string_view> signs = split(levels.at(level), ' ');
  for (Node left = binary(level + 1);;) {
    const Position at = position();
    const std::string_view rest = text_.substr(at_);
    const auto sign = std::ranges::find_if(signs, [&](std::string_view item) { return rest.starts_with(item); });
    // `&&` is not two `&`.
    if (sign == signs.end() || (level == 1 && rest.size() > 1 && rest[1] == rest[0])) return left;
    // In `while (i<3) ++i`, a statement starts here.
    if ((rest.starts_with("++") || rest.starts_with("--")) && rest.size() > 2 && is_letter(rest[2])) return left;
    at_ += sign->size();
    if (text_.substr(at_).starts_with('=')) reject(concat("Bitlash has no '", *sign, "='; write 'a=a", *sign, "b'"));
    Node right = binary(level + 1);
    left = make(Kind::binary, at, std::string(*sign), list_of(std::move(left), std::move(right)));
  }
}

bool ExpressionParser::take_assignment() { return peek() == '=' && !text_.substr(at_).starts_with("==") && take("="); }

Node ExpressionParser::read_or_write(Position at, const char* reader, const char* writer, Node place) {
  if (!take_assignment()) return make(Kind::call, at, reader, list_of(std::move(place)));
  Node write = make(Kind::call, at, writer, list_of(std::move(place), expression()));
  write.number = 1;
  return write;
}

Node ExpressionParser::operand() {
  const Position at = position();
  const compiler::Nesting nesting(depth_, deepest, job_.diagnostics, at, "brackets and blocks");
  const char first = peek();
  if (is_digit(first)) return number();
  if (is_letter(first)) return named();
  if (first == '\'') {
    if (at_ + 2 >= text_.size() || text_[at_ + 2] != '\'') reject("one character stands between single quotes");
    at_ += 3;
    return {Kind::number, at, static_cast<unsigned char>(text_[at_ - 2])};
  }
  if (take("(")) {
    Node inner = expression();
    expect(")");
    return inner;
  }
  const bool is_step = at_ + 2 < text_.size() && !is_digit(text_[at_ + 2]);
  if ((is_step && (take("++") || take("--"))) || take("&")) {
    const std::string name = take_word();
    if (name.size() != 1) job_.diagnostics.reject(at, "this takes one of the variables a to z");
    if (first == '&') return {Kind::number, at, variables_address + 4 * (name[0] - 'a')};
    return {Kind::step, at, name[0] - 'a', "before", list_of(Node{Kind::number, at, first == '+' ? 1 : -1})};
  }
  if (take("*")) {
    // An assignment after a variable belongs to the `*`.
    const std::string word = peek_word();
    Node address = word.size() == 1 ? Node{Kind::variable, at, take_word()[0] - 'a'} : operand();
    return read_or_write(at, "inb", "outb", std::move(address));
  }
  if (take("+") || take("-") || take("!") || take("~")) return make(Kind::unary, at, {first}, list_of(operand()));
  reject(first == '"' ? "a string can only be printed, or be an argument" : "expected a value");
}

Node ExpressionParser::number() {
  const Position at = position();
  int base = 10;
  if (digit_at(text_, at_ + 2, 16) && (take("0x") || take("0X"))) base = 16;
  if (base == 10 && digit_at(text_, at_ + 2, 2) && (take("0b") || take("0B"))) base = 2;
  std::uint32_t value = 0;
  for (; const auto digit = digit_at(text_, at_, base); ++at_) value = value * base + *digit;
  return {Kind::number, at, static_cast<std::int32_t>(value)};
}

Node ExpressionParser::string() {
  Node node{Kind::string, position()};
  for (++at_; at_ < text_.size() && text_[at_] != '"' && text_[at_] != '\n'; ++at_) {
    char letter = text_[at_];
    if (letter == '\\' && at_ + 1 < text_.size() && text_[at_ + 1] != '\n') {
      letter = text_[++at_];
      const auto high = digit_at(text_, at_ + 1, 16);
      const auto low = digit_at(text_, at_ + 2, 16);
      if (letter == 'x' && high && low) {
        letter = static_cast<char>(*high * 16 + *low);
        at_ += 2;
      } else if (const std::size_t control = std::string_view("nrt").find(letter); control != std::string_view::npos) {
        letter = "\n\r\t"[control];
      }
    }
    node.text += letter;
  }
  if (at_ == text_.size() || text_[at_++] != '"')
    job_.diagnostics.reject(node.position, "this string is never closed; add '\"'");
  return node;
}

Node ExpressionParser::named() {
  const Position at = position();
  std::string word = take_word();
  if (const auto pin = pin_of(word))
    return read_or_write(at, word[0] == 'd' ? "dr" : "ar", word[0] == 'd' ? "dw" : "aw", {Kind::number, at, *pin});
  if (std::ranges::count(command_names, word) > 0)
    job_.diagnostics.reject(at, concat("'", word, "' cannot stand here"));
  if (word.size() > 1) return call(at, std::move(word));
  Node node{Kind::variable, at};
  if (take_assignment()) {
    node = make(Kind::assignment, at, "", list_of(expression()));
  } else if (const char sign = peek(); take("++") || take("--")) {
    node = make(Kind::step, at, "after", list_of(Node{Kind::number, at, sign == '+' ? 1 : -1}));
  }
  node.number = word[0] - 'a';
  return node;
}

Node ExpressionParser::call(Position at, std::string name) {
  if (take(":=")) job_.diagnostics.reject(at, concat("this is Bitlash 1; write 'function ", name, " {...}'"));
  if (take_assignment())
    job_.diagnostics.reject(at, concat("'", name, "' is no variable; those are a to z, and the pins"));
  std::vector<Node> arguments;
  if (take("(") && !take(")")) {
    do {
      if (arguments.size() == most_arguments) reject(concat("a call has at most ", most_arguments, " arguments"));
      arguments.push_back(peek() == '"' ? string() : expression());
    } while (take(","));
    expect(")");
  }
  return make(Kind::call, at, std::move(name), std::move(arguments));
}

}  // namespace mote::bitlash
