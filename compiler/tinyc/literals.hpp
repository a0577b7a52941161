// The values of number, character and string tokens. Each function rejects a token that has none.
#pragma once

#include <string>

#include "compiler/tinyc/token.hpp"

namespace mote::tinyc {

struct Number {
  std::int32_t bits = 0;
  bool is_float = false;
};

Number read_number(const Token& token, Diagnostics& diagnostics);
std::int32_t read_character(const Token& token, Diagnostics& diagnostics);
std::string read_string(const Token& token, Diagnostics& diagnostics);

}  // namespace mote::tinyc
