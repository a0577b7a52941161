#include "compiler/microscript/reader.hpp"

#include <algorithm>
#include <utility>

#include "kernel/base/unicode.hpp"

namespace mote::microscript {
namespace {

constexpr std::size_t most_tokens = 1'000'000;
constexpr std::size_t deepest = 250;
/// A long name or string is copied at each use, and so counts as several tokens.
constexpr std::size_t bytes_per_token = 32;

}  // namespace

Reader::Detour::Detour(Reader& reader, Cursor to, Position call)
    : reader_(reader),
      back_(std::exchange(reader.cursor_, to)),
      call_(std::exchange(reader.call_, reader.call_.value_or(call))) {}

Reader::Detour::~Detour() {
  reader_.cursor_ = back_;
  reader_.call_ = call_;
}

bool Reader::is_followed_by(std::string_view symbol) const {
  return peek().kind != Token::Kind::end && cursor_.token[1].is(symbol);
}

const Cursor* Reader::argument() const {
  if (cursor_.expansion == nullptr || peek().kind != Token::Kind::name) return nullptr;
  const std::vector<std::string_view>& names = cursor_.expansion->macro.parameters;
  const auto name = std::ranges::find(names, peek().spelling);
  return name != names.end() ? &cursor_.expansion->arguments[name - names.begin()] : nullptr;
}

Position Reader::position(const Token& token) const {
  if (!call_ || (cursor_.expansion == nullptr && token.position.line == call_->line)) return token.position;
  return *call_;
}

const Token& Reader::take() {
  if ((taken_ += 1 + peek().length / bytes_per_token) > most_tokens)
    fail(peek(), concat("with its macros expanded, the script has more than ", most_tokens, " tokens"));
  return peek().kind == Token::Kind::end ? peek() : *cursor_.token++;
}

bool Reader::accept(std::string_view symbol) { return peek().is(symbol) && (take(), true); }

void Reader::expect(std::string_view symbol, std::string_view why) {
  if (accept(symbol)) return;
  if (symbol != ";") fail_expecting(concat("'", symbol, "'", why));
  Token after_previous = cursor_.token[-1];
  after_previous.position.offset += after_previous.length;
  fail(after_previous, "expected ';'");
}

const Token& Reader::expect_name(std::string_view what) {
  if (peek().kind != Token::Kind::name) fail_expecting(what);
  return take();
}

void Reader::skip_balanced(bool stops_at_comma) {
  const Token& opening = cursor_.token[-1];
  for (std::size_t depth = 0;; take()) {
    const Token& token = peek();
    if (token.kind == Token::Kind::end) fail(opening, "what starts here has no closing bracket");
    const bool closes = token.is(")") || token.is("]") || token.is("}");
    if (depth == 0 && (closes || (stops_at_comma && token.is(",")))) return;
    if (token.is("(") || token.is("[") || token.is("{")) ++depth;
    if (closes) --depth;
  }
}

std::string Reader::with_origin(const Token& token, const std::string& message) const {
  if (cursor_.expansion == nullptr) return message;
  const Macro& macro = cursor_.expansion->macro;
  if (macro.is_predefined) return concat(message, " (in the block '", macro.name, "')");
  const std::string_view before(diagnostics_.files()[0].text, token.position.offset);
  return concat(message, " (in the macro '", macro.name, "', at line ", token.position.line, ", column ",
                column_after(before.substr(before.rfind('\n') + 1)), ")");
}

void Reader::error(const Token& token, const std::string& message) {
  diagnostics_.error(position(token), with_origin(token, message));
}

void Reader::fail(const Token& token, const std::string& message) {
  diagnostics_.abandon(position(token), with_origin(token, message));
}

void Reader::fail_expecting(std::string_view what) {
  fail(peek(), concat("expected ", what, ", but found ",
                      peek().kind == Token::Kind::end ? "the end of the file" : concat("'", peek().spelling, "'")));
}

compiler::Nesting Reader::nest() {
  return {depth_, deepest, diagnostics_, position(), call_ ? "macros, blocks and brackets" : "blocks and brackets"};
}

}  // namespace mote::microscript
