#include "documents.hpp"

#include <nlohmann/json.hpp>

namespace mote::device {
namespace {

using Json = nlohmann::ordered_json;

constexpr int deepest = 16;

/// What is no object gives null.
Json parse_object(const std::string& text) {
  bool is_too_deep = false;
  const auto watch = [&](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
    is_too_deep = is_too_deep || depth > deepest;
    return !is_too_deep;
  };
  // The parser would stop at a NUL, and skip a byte-order mark.
  if (text.find('\0') != std::string::npos || text.starts_with('\xEF')) return {};
  Json parsed = Json::parse(text, watch, false);
  return parsed.is_object() && !is_too_deep ? parsed : Json();
}

bool merge(Json& target, const Json& addition) {
  bool has_grown = false;
  for (const auto& member : addition.items()) {
    const bool is_known = target.contains(member.key());
    Json& known = target[member.key()];
    if (known.is_object() && member.value().is_object()) {
      has_grown = merge(known, member.value()) || has_grown;
    } else {
      has_grown = has_grown || !is_known || (member.value().is_structured() && member.value().size() > known.size());
      known = member.value();
    }
  }
  return has_grown;
}

void add_leaves(const std::string& path, const Json& value, std::vector<std::pair<std::string, std::string>>& leaves) {
  if (!value.is_object()) {
    leaves.emplace_back(path, value.is_string() ? value.get<std::string>() : value.dump());
    return;
  }
  for (const auto& member : value.items())
    add_leaves(path.empty() ? member.key() : path + ' ' + member.key(), member.value(), leaves);
}

}  // namespace

std::vector<std::pair<std::string, std::string>> flatten(const std::string& object) {
  std::vector<std::pair<std::string, std::string>> leaves;
  add_leaves("", parse_object(object), leaves);
  return leaves;
}

bool is_json_object(const std::string& text) { return parse_object(text).is_object(); }

bool merge_objects(std::string& target, const std::string& addition) {
  Json merged = parse_object(target);
  const bool has_grown = merge(merged, parse_object(addition));
  target = merged.dump();
  return has_grown;
}

std::optional<std::map<std::string, Texts>> parse_sections(const std::string& text) {
  const Json root = parse_object(text);
  if (!root.is_object()) return std::nullopt;
  std::map<std::string, Texts> sections;
  for (const auto& section : root.items()) {
    if (section.key() == "version") continue;
    if (!section.value().is_object()) return std::nullopt;
    for (const auto& member : section.value().items()) {
      if (!member.value().is_string()) return std::nullopt;
      sections[section.key()][member.key()] = member.value().get<std::string>();
    }
  }
  return sections;
}

std::int64_t version_of(const std::string& text) {
  const Json root = parse_object(text);
  const auto version = root.find("version");
  return version != root.end() && version->is_number_integer() ? version->get<std::int64_t>() : 1;
}

}  // namespace mote::device
