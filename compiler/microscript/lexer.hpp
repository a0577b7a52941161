// From text to tokens.
#pragma once

#include "compiler/front/diagnostics.hpp"

namespace mote::microscript {

using compiler::Position;

struct Token {
  enum class Kind : std::uint8_t { end, name, symbol, integer, real, text };

  Kind kind = Kind::end;
  /// A keyword is a symbol, and `&&`, `||`, `^^` and `!` are spelt as their words. A text has its quotes.
  std::string_view spelling;
  Position position;
  std::uint32_t length = 0;
  std::int32_t bits = 0;  // of a number

  [[nodiscard]] bool is(std::string_view symbol) const { return kind == Kind::symbol && spelling == symbol; }
};

/// The last token is the end. They borrow the source.
std::vector<Token> tokenise(std::string_view source, compiler::Diagnostics& diagnostics);

/// What a text token stands for.
std::string contents_of(const Token& text);

}  // namespace mote::microscript
