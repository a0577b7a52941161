// JSON that the pack did not write itself.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mote::device {

/// Whether it is one valid object in UTF-8, nested at most 16 deep.
bool is_json_object(const std::string& text);

/// Adds the members of one object to another, at every depth. Returns whether that has gained a name. Both are valid.
bool merge_objects(std::string& target, const std::string& addition);

/// The numbers and texts of a valid object, at every depth, each with the names that lead to it, joined by blanks.
std::vector<std::pair<std::string, std::string>> flatten(const std::string& object);

using Texts = std::map<std::string, std::string, std::less<>>;
/// An object whose members, but for "version", are objects of texts; or nothing if it is anything else.
std::optional<std::map<std::string, Texts>> parse_sections(const std::string& text);
/// That member; or 1.
std::int64_t version_of(const std::string& text);

}  // namespace mote::device
