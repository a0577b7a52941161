// Writing JSON.
#pragma once

#include <string>
#include <string_view>

namespace mote {

/// `text` must be UTF-8.
inline std::string json_text(std::string_view text) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string result = "\"";
  for (const char character : text) {
    const auto code = static_cast<unsigned char>(character);
    if (character == '"' || character == '\\') result += '\\';
    result += code < ' ' ? std::string("\\u00") + digits[code >> 4] + digits[code & 15] : std::string(1, character);
  }
  return result + '"';
}

class JsonObject {
 public:
  /// `value` is JSON already.
  JsonObject& add(std::string_view key, std::string_view value) {
    ((members_ += members_.empty() ? "" : ",") += json_text(key) + ':') += value;
    return *this;
  }
  JsonObject& add_text(std::string_view key, std::string_view text) { return add(key, json_text(text)); }

  [[nodiscard]] std::string text() const { return '{' + members_ + '}'; }

 private:
  std::string members_;
};

}  // namespace mote
