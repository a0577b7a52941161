// Splits one file into tokens.
#pragma once

#include <optional>

#include "compiler/tinyc/token.hpp"

namespace mote::tinyc {

class Lexer {
 public:
  /// `text` is part of the file of `start`, or else all its tokens are given that position.
  Lexer(Diagnostics& diagnostics, std::string_view text, Position start, bool is_file = true)
      : diagnostics_(diagnostics), text_(text), start_(start), line_(start.line), is_file_(is_file) {}

  Token next();
  /// A token of kind `end` at the end of the line.
  Token next_in_line();
  /// Likewise, and also if anything but a word comes next.
  Token next_word();
  /// Passes over the rest of the line, which need not be valid, and returns it.
  std::string_view skip_line();
  /// Passes over lines that need not be valid, up to the `#` of the next directive or the end.
  Token next_directive();

 private:
  [[nodiscard]] char peek(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }
  [[nodiscard]] Position position() const;
  void advance();
  void skip_space(bool crosses_lines, bool reports);
  void skip_comment();
  Token scan();
  void scan_number();
  bool scan_quoted(char quote, bool crosses_lines);
  void scan_string();
  bool scan_symbol();
  void scan_invalid();

  Diagnostics& diagnostics_;
  std::string_view text_;
  Position start_;
  std::uint32_t line_;
  bool is_file_;
  std::size_t at_ = 0;
  bool starts_line_ = true;
  bool follows_space_ = false;
  std::optional<Position> first_broken_string_;  // that holds a line break
};

}  // namespace mote::tinyc
