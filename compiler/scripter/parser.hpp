// From text to a Script. Each kind of section has a parser of its own.
#pragma once

#include <span>

#include "compiler/scripter/reader.hpp"

namespace mote::scripter {

/// The name of the part that code for a running script starts with.
inline constexpr const char* linked_part = "(code)";
inline constexpr std::size_t deepest_blocks = 200;

/// Code for a running script has no >D, and may leave out its first section's line.
Script parse_script(compiler::Job& job, bool is_linked);

// These get no empty lines, and no lines of comment.
std::vector<Declaration> parse_declarations(compiler::Job& job, std::span<const Line> lines);
Block parse_code(compiler::Job& job, std::span<const Line> lines);
Block parse_page(compiler::Job& job, std::span<const Line> lines);

/// The rest of a `for` line.
Statement parse_loop_head(Reader& reader, Position position);
/// The rest of a `wcs` line.
Statement parse_sent_line(compiler::Job& job, Reader& reader);

void report(compiler::Job& job, const Mistake& mistake);

}  // namespace mote::scripter
