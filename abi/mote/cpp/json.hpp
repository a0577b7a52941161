// Writing JSON.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

namespace mote {

/// The length of the UTF-8 character that a text starts with (RFC 3629, section 4); or 0.
inline std::size_t utf8_length(std::string_view text) {
  const auto byte = [&](std::size_t at) { return at < text.size() ? static_cast<unsigned char>(text[at]) : 0; };
  if (byte(0) < 0x80) return 1;
  const std::size_t length = std::countl_one(static_cast<unsigned char>(text[0]));
  for (std::size_t at = 1; at < length; ++at) {
    if ((byte(at) & 0xC0) != 0x80) return 0;
  }
  const int start = byte(0) << 8 | byte(1);
  const bool is_overlong = start < 0xC280 || (start >> 8 == 0xE0 && start < 0xE0A0) || (start >> 4 == 0xF08);
  return is_overlong || (start >= 0xEDA0 && start < 0xEE00) || start >= 0xF490 ? 0 : length;
}

/// A byte that is no UTF-8 is taken for Latin-1, as an older program's degree sign is.
inline std::string json_text(std::string_view text) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string result = "\"";
  while (!text.empty()) {
    const auto code = static_cast<unsigned char>(text[0]);
    const std::size_t length = code < ' ' ? 0 : utf8_length(text);
    if (code == '"' || code == '\\') result += '\\';
    result += length == 0 ? std::string("\\u00") + digits[code >> 4] + digits[code & 15] : text.substr(0, length);
    text.remove_prefix(length == 0 ? 1 : length);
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

  JsonObject& add_number(std::string_view key, std::int64_t number) { return add(key, std::to_string(number)); }
  /// As they stand between an object's braces.
  JsonObject& add_members(std::string_view members) {
    (members_ += members_.empty() || members.empty() ? "" : ",") += members;
    return *this;
  }
  [[nodiscard]] const std::string& members() const { return members_; }
  [[nodiscard]] std::string text() const { return '{' + members_ + '}'; }

 private:
  std::string members_;
};

}  // namespace mote
