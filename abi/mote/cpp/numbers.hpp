// Numbers out of text, so that every pack reads them alike.
#pragma once

#include <cstdlib>
#include <string>
#include <string_view>

namespace mote {

/// The number that the text starts with after any blanks, or 0. One that is too large gives infinity.
inline float parse_float(std::string_view text) {
  return static_cast<float>(std::strtod(std::string(text).c_str(), nullptr));
}

}  // namespace mote
