#include "entries.hpp"

#include <cctype>

#include "mote/cpp/json_path.hpp"

namespace mote::microscript {
namespace {

constexpr std::string_view script_mark = "_script";
constexpr int deepest = 4;

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

/// A JSON string stands for its contents.
std::string_view unquoted(std::string_view text) {
  return text.size() >= 2 && text.starts_with('"') && text.ends_with('"') ? text.substr(1, text.size() - 2) : text;
}

/// The members of an object, or of each object in an array.
void add_entries(std::string_view json, int depth, std::vector<Entry>& entries) {
  if (depth == deepest) return;
  for_each_in_json(json, [&](std::string_view element) { add_entries(element, depth + 1, entries); });
  for_each_member_in_json(json, [&](const std::string& key, std::string_view value) {
    const bool holds_entries = key == "shared" || key.ends_with(script_mark);
    if (holds_entries && (value.starts_with('{') || value.starts_with('[')))
      return add_entries(value, depth + 1, entries);
    entries.push_back({key, Message::parse(value)});
  });
}

/// RFC 4648, section 4.
std::string from_base64(std::string_view text) {
  constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  std::uint32_t bits = 0;
  int count = 0;
  for (const char letter : text.substr(0, text.find_first_not_of(alphabet))) {
    bits = bits << 6 | alphabet.find(letter);
    if ((count += 6) >= 8) bytes += static_cast<char>(bits >> (count -= 8));
  }
  return bytes;
}

}  // namespace

Message Message::parse(std::string_view payload) {
  std::string word(trimmed(unquoted(trimmed(payload))));
  for (char& letter : word) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  const bool says_on = word == "on" || word == "true";
  const auto number = parse_number(word);
  return {says_on, word == "off" || word == "false", number.has_value(), number.value_or(make_value(says_on ? 1 : 0))};
}

void Message::follow_with(const Message& next) {
  *this = {next.is_on, next.is_off, next.is_number, next.is_on || next.is_off || next.is_number ? next.value : value};
}

bool Entry::is_for(std::string_view label) const {
  return label == "*" || label == key || (key.starts_with(label) && key.substr(label.size()) == script_mark);
}

std::vector<Entry> attribute_entries(std::string_view json) {
  std::vector<Entry> entries;
  add_entries(json, 0, entries);
  return entries;
}

std::vector<Entry> uplink_entries(std::string_view json) {
  for (const char* path : {"object", "uplink_message#decoded_payload"}) {
    if (auto entries = attribute_entries(find_in_json(json, path).value_or("")); !entries.empty()) return entries;
  }
  for (const char* path : {"data", "uplink_message#frm_payload"}) {
    const std::string bytes = from_base64(find_in_json(json, path).value_or(""));
    if (bytes.empty()) continue;
    std::uint32_t number = 0;
    for (const char byte : bytes) number = number << 8 | static_cast<unsigned char>(byte);
    const bool fits = bytes.size() <= sizeof number;
    return {{"payload", {.is_number = fits, .value = make_value(static_cast<std::int32_t>(number))}}};
  }
  return {};
}

bool topic_matches(std::string_view filter, std::string_view topic) {
  while (filter != "#") {
    const std::size_t filter_end = filter.find('/');
    const std::size_t topic_end = topic.find('/');
    const std::string_view wanted = filter.substr(0, filter_end);
    if (wanted != "+" && wanted != topic.substr(0, topic_end)) return false;
    if (filter_end == std::string_view::npos) return topic_end == std::string_view::npos;
    filter.remove_prefix(filter_end + 1);
    if (topic_end == std::string_view::npos) return filter == "#";
    topic.remove_prefix(topic_end + 1);
  }
  return true;
}

}  // namespace mote::microscript
