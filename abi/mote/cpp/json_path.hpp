// Finds one value in a JSON text, in a single pass and with no recursion. Text that is cut off or malformed still
// yields the values that are complete before the damage.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

namespace mote {
namespace detail::json {

inline constexpr std::size_t nowhere = std::string_view::npos;
inline constexpr std::uint32_t replacement_character = 0xFFFD;

/// The whole text as a number.
inline std::optional<std::uint32_t> parse_number(std::string_view text, int base) {
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number, base);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

inline void append_utf8(std::string& text, std::uint32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  int continuations = 1;
  if (code >= 0x800) continuations = code >= 0x10000 ? 3 : 2;
  text.push_back(static_cast<char>((0xFF80U >> continuations) | (code >> (6 * continuations))));
  while (continuations-- > 0) text.push_back(static_cast<char>(0x80 | ((code >> (6 * continuations)) & 0x3F)));
}

/// The code unit of the \uXXXX that `text` starts with.
inline std::optional<std::uint32_t> code_unit(std::string_view text) {
  return text.size() >= 6 && text.starts_with("\\u") ? parse_number(text.substr(2, 4), 16) : std::nullopt;
}

/// Decodes the escape that `text` starts with (RFC 8259, section 7), and returns its length.
inline std::size_t append_escape(std::string& result, std::string_view text) {
  const auto unit = code_unit(text);
  if (!unit) {
    const std::size_t control = std::string_view("bfnrt").find(text[1]);
    result.push_back(control == nowhere ? text[1] : "\b\f\n\r\t"[control]);
    return 2;
  }
  const std::uint32_t low = code_unit(text.substr(6)).value_or(0);
  if ((*unit & 0xFC00) == 0xD800 && (low & 0xFC00) == 0xDC00) {
    append_utf8(result, 0x10000 + ((*unit & 0x3FF) << 10) + (low & 0x3FF));
    return 12;
  }
  const bool is_lone_surrogate = (*unit & 0xF800) == 0xD800;
  append_utf8(result, is_lone_surrogate || *unit == 0 ? replacement_character : *unit);
  return 6;
}

/// `string` is complete, with both quotes, so no backslash is the last of its contents.
inline std::string unquote(std::string_view string) {
  std::string_view rest = string.substr(1, string.size() - 2);
  std::string result;
  for (std::size_t escape = 0; (escape = rest.find('\\')) != nowhere;) {
    result.append(rest.substr(0, escape));
    rest.remove_prefix(escape + append_escape(result, rest.substr(escape)));
  }
  return result.append(rest);
}

/// The length of the string, array or object that `text` starts with, or 0 if it does not end.
inline std::size_t enclosed_length(std::string_view text) {
  std::size_t depth = 0;
  bool in_string = false;
  for (std::size_t index = 0; index < text.size(); ++index) {
    const char character = text[index];
    if (character == '"') {
      in_string = !in_string;
    } else if (in_string) {
      if (character == '\\') ++index;
    } else if (character == '{' || character == '[') {
      ++depth;
    } else if (character == '}' || character == ']') {
      --depth;
    }
    if (!in_string && depth == 0) return index + 1;
  }
  return 0;
}

class Scanner {
 public:
  explicit Scanner(std::string_view json) : rest_(json) {}

  /// Moves from the start of an object or array to the start of one of its values.
  bool enter(std::string_view part) {
    if (take('{')) return find_member(part);
    const auto index = parse_number(part, 10);
    return index && take('[') && find_element(*index);
  }

  /// Empty if there is no complete value. A number at the very end may have lost digits, so it is not complete.
  std::string_view take_value() {
    skip_blanks();
    const bool is_enclosed = rest_.starts_with('"') || rest_.starts_with('{') || rest_.starts_with('[');
    const std::size_t length = is_enclosed ? enclosed_length(rest_) : rest_.find_first_of(",]} \t\n\r");
    const std::string_view value = rest_.substr(0, length == nowhere ? 0 : length);
    rest_.remove_prefix(value.size());
    return value;
  }

  template <class Visit>
  void visit_elements(const Visit& visit) {
    for (bool has_next = take('['); has_next; has_next = take(',')) {
      if (const std::string_view value = take_value(); !value.empty()) visit(value);
    }
  }

  template <class Visit>
  void visit_members(const Visit& visit) {
    for (bool has_next = take('{'); has_next; has_next = take(',')) {
      const std::string_view key = take_value();
      if (!key.starts_with('"') || !take(':')) return;
      if (const std::string_view value = take_value(); !value.empty()) visit(unquote(key), value);
    }
  }

 private:
  bool find_member(std::string_view name) {
    do {
      const std::string_view key = take_value();
      if (!key.starts_with('"') || !take(':')) return false;
      if (unquote(key) == name) return true;
    } while (skip_to_next());
    return false;
  }

  bool find_element(std::uint32_t index) {
    while (index > 0 && skip_to_next()) --index;
    return index == 0;
  }

  bool skip_to_next() { return !take_value().empty() && take(','); }

  bool take(char character) {
    skip_blanks();
    if (!rest_.starts_with(character)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void skip_blanks() { rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\n\r"), rest_.size())); }

  std::string_view rest_;
};

}  // namespace detail::json

/// `path` has keys and array indices, separated by `#`. Gives the contents of a string, and any other value as it is
/// written. A `null` counts as absent.
inline std::optional<std::string> find_in_json(std::string_view json, std::string_view path) {
  using namespace detail::json;
  Scanner scanner(json);
  for (std::size_t end = 0; end != nowhere;) {
    end = path.find('#');
    if (!scanner.enter(path.substr(0, end))) return std::nullopt;
    if (end != nowhere) path.remove_prefix(end + 1);
  }
  const std::string_view value = scanner.take_value();
  if (value.empty() || value == "null") return std::nullopt;
  return value.starts_with('"') ? unquote(value) : std::string(value);
}

/// Calls `visit` with each element of an array, as it is written.
template <class Visit>
void for_each_in_json(std::string_view array, const Visit& visit) {
  detail::json::Scanner(array).visit_elements(visit);
}

/// Calls `visit` with the key of each member of an object, and its value as it is written.
template <class Visit>
void for_each_member_in_json(std::string_view object, const Visit& visit) {
  detail::json::Scanner(object).visit_members(visit);
}

/// What `find_in_json` gave, as programs see it: `true` is 1, and what is absent or no number is 0.
inline float json_number(const std::optional<std::string>& value) {
  if (!value) return 0;
  return *value == "true" ? 1 : static_cast<float>(std::strtod(value->c_str(), nullptr));
}

}  // namespace mote
