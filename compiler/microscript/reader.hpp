// Hands tokens to the parser, from the script or from a macro. A macro's body is parsed anew for each call, and an
// argument for each use.
#pragma once

#include <span>

#include "compiler/microscript/lexer.hpp"

namespace mote::microscript {

struct Expansion;

struct Macro {
  std::string_view name;
  std::vector<std::string_view> parameters;
  const Token* body = nullptr;  // its opening brace
  bool is_predefined = false;
};

/// A place to read from, and the expansion that gives the names there their meaning.
struct Cursor {
  const Token* token = nullptr;
  const Expansion* expansion = nullptr;
};

struct Expansion {
  const Macro& macro;
  std::vector<Cursor> arguments;
  std::size_t number;
};

class Reader {
 public:
  /// Reads somewhere else for as long as it lives.
  class Detour {
   public:
    Detour(Reader& reader, Cursor to, Position call);
    Detour(const Detour&) = delete;
    Detour& operator=(const Detour&) = delete;
    ~Detour();

   private:
    Reader& reader_;
    Cursor back_;
    std::optional<Position> call_;
  };

  explicit Reader(compiler::Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  void start(std::span<const Token> tokens) { cursor_ = {tokens.data()}; }
  [[nodiscard]] Cursor cursor() const { return cursor_; }
  [[nodiscard]] const Token& peek() const { return *cursor_.token; }
  /// Whether the token after the next is that symbol.
  [[nodiscard]] bool is_followed_by(std::string_view symbol) const;
  /// The argument that the next token stands for.
  [[nodiscard]] const Cursor* argument() const;
  /// In an expansion, that of the outermost call.
  [[nodiscard]] Position position(const Token& token) const;
  [[nodiscard]] Position position() const { return position(peek()); }

  const Token& take();
  bool accept(std::string_view symbol);
  void expect(std::string_view symbol, std::string_view why = "");
  const Token& expect_name(std::string_view what);
  /// Calls `read_one` for each item between parentheses.
  template <class Read>
  void read_list(const Read& read_one) {
    expect("(");
    if (accept(")")) return;
    for (read_one(); accept(","); read_one()) accept(";");
    expect(")");
  }
  /// Passes over a macro's body or argument: up to a comma or a closing bracket that belongs to none within.
  void skip_balanced(bool stops_at_comma);

  /// The parser goes on after this, but not after `fail`.
  void error(const Token& token, const std::string& message);
  [[noreturn]] void fail(const Token& token, const std::string& message);
  [[noreturn]] void fail_expecting(std::string_view what);
  /// One level of any recursion.
  [[nodiscard]] compiler::Nesting nest();

 private:
  [[nodiscard]] std::string with_origin(const Token& token, const std::string& message) const;

  compiler::Diagnostics& diagnostics_;
  Cursor cursor_;
  std::optional<Position> call_;
  std::size_t depth_ = 0;
  std::size_t taken_ = 0;
};

}  // namespace mote::microscript
