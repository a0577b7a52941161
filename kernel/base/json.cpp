#include "kernel/base/json.hpp"

#include "kernel/base/text.hpp"
#include "kernel/base/unicode.hpp"

namespace mote::json {

std::string text(std::string_view bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string quoted = "\"";
  while (!bytes.empty()) {
    const auto first = static_cast<unsigned char>(bytes[0]);
    const std::size_t length = read_utf8(bytes).length;
    if (first == '\n') {
      quoted += "\\n";
    } else if (length == 0 || first < ' ') {
      quoted += concat("\\u00", digits[first / 16], digits[first % 16]);
    } else {
      if (first == '"' || first == '\\') quoted += '\\';
      quoted += bytes.substr(0, length);
    }
    bytes.remove_prefix(length > 0 ? length : 1);
  }
  return quoted + '"';
}

std::string texts(std::vector<std::string> items) {
  for (std::string& item : items) item = text(item);
  return array(items);
}

std::string array(const std::vector<std::string>& items) { return concat('[', join(items, ","), ']'); }

std::string object(std::initializer_list<std::pair<std::string_view, std::string>> members) {
  std::string result = "{";
  for (const auto& [key, value] : members) result += concat(result.size() > 1 ? "," : "", text(key), ':', value);
  return result + '}';
}

}  // namespace mote::json
