// What the compiler takes, far above real programs. docs/tinyc.md states the same.
#pragma once

#include <cstddef>

namespace mote::tinyc::limits {

/// Of blocks, brackets, macro calls inside arguments, and includes.
inline constexpr std::size_t nesting = 256;
/// Of operations on each other's results in one expression, with all its `#define`s.
inline constexpr std::size_t operations = 1000;
/// That all macro expansions together may give.
inline constexpr std::size_t expanded_tokens = 4'000'000;
/// A name is repeated in the names of types, and of the fields of globals.
inline constexpr std::size_t name = 255;
inline constexpr std::size_t struct_nesting = 30;
/// Of one struct, those of the structs inside it included.
inline constexpr std::size_t fields = 10'000;
/// The name is a key on the network.
inline constexpr std::size_t shared_name = 15;

}  // namespace mote::tinyc::limits
