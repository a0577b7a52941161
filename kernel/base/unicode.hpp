// Turning files as editors save them into clean UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace mote {

struct CodePoint {
  char32_t value = 0;
  std::size_t length = 0;  // in bytes; 0 if the text does not start with valid UTF-8
};

CodePoint read_utf8(std::string_view text);
void append_utf8(std::string& text, char32_t code_point);

/// Drops a byte-order mark, converts UTF-16, reads bytes that are no UTF-8 as Windows-1252 (which includes Latin-1),
/// and makes every line end a "\n".
std::string decode_text(std::string bytes);

/// For a character that web pages and word processors put in place of plain ASCII, its name and what to write instead.
/// Empty for any other.
std::string describe_lookalike(char32_t code_point);

/// The column, from 1 and in characters, that follows `prefix` on its line.
std::size_t column_after(std::string_view prefix);

}  // namespace mote
