#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <utility>

#include "compiler/front/diagnostics.hpp"

namespace mote::tinyc {

using compiler::Abandoned;
using compiler::Diagnostics;
using compiler::Nesting;
using compiler::Position;
using compiler::Rejected;

struct Token {
  enum class Kind : std::uint8_t { end, name, keyword, number, character, string, symbol, invalid };

  static constexpr std::size_t bytes_per_weight = 32;
  static constexpr std::size_t longest_quote = 40;

  Kind kind = Kind::end;
  bool starts_line = false;
  bool follows_space = false;
  /// It was met inside the macro of its own name, and so is never expanded.
  bool is_spent = false;
  /// It is part of a macro's argument that has been expanded.
  bool is_from_argument = false;
  /// How many `#define`s and `#undef`s came before it.
  std::uint32_t epoch = 0;
  Position position;
  std::string_view text;

  [[nodiscard]] bool is(Kind wanted) const { return kind == wanted; }
  /// The quotes are part of a literal's text, so none is taken for a word or a symbol.
  [[nodiscard]] bool is(std::string_view wanted) const { return text == wanted; }
  [[nodiscard]] bool is_word() const { return is(Kind::name) || is(Kind::keyword); }
  /// What it counts for against the limit on expanded tokens. A long one takes long to read.
  [[nodiscard]] std::size_t weight() const { return 1 + text.size() / bytes_per_weight; }
  /// For a message.
  [[nodiscard]] std::string quoted() const {
    return concat("'", text.substr(0, longest_quote), text.size() > longest_quote ? "...'" : "'");
  }
};

}  // namespace mote::tinyc
