// Writing HTML.
#pragma once

#include <string>
#include <string_view>

#include "mote/cpp/json.hpp"

namespace mote {

/// For an element or a quoted attribute. A brace would start one of the main page's tokens, such as {e}. A byte that is
/// no UTF-8 is taken for Latin-1.
inline std::string html_text(std::string_view text) {
  std::string html;
  while (!text.empty()) {
    const auto code = static_cast<unsigned char>(text[0]);
    const bool is_special =
        (code < ' ' && code != '\n' && code != '\t') || std::string_view("<>&\"'{").find(text[0]) != std::string::npos;
    const std::size_t length = is_special ? 0 : utf8_length(text);
    html += length == 0 ? "&#" + std::to_string(code) + ';' : text.substr(0, length);
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return html;
}

}  // namespace mote
