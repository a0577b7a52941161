// A JSON Schema (draft 7) for manifests, with which editors complete and check them.
#include <algorithm>

#include "cli/tools/tools.hpp"
#include "kernel/base/json.hpp"
#include "kernel/base/text.hpp"
#include "kernel/runtime/compilers.hpp"

namespace mote::cli {
namespace {

using Members = std::vector<std::pair<std::string, std::string>>;

std::string of_type(std::string_view name) { return json::object({{"type", json::text(name)}}); }
std::string any_of(const std::vector<std::string>& schemas) { return json::object({{"anyOf", json::array(schemas)}}); }
std::string one_of(std::vector<std::string> words) { return json::object({{"enum", json::texts(std::move(words))}}); }
std::string list_of(const std::string& item) { return json::object({{"type", json::text("array")}, {"items", item}}); }
std::string matching(std::string_view pattern) {
  return json::object({{"type", json::text("string")}, {"pattern", json::text(pattern)}});
}
std::string one_or_more(const std::string& item) { return any_of({item, list_of(item)}); }
std::string duration() { return any_of({matching(R"(^[0-9.]+ ?(us|ms|s|m|h|d)$)"), R"({"const":0})"}); }
std::string flag() { return any_of({of_type("boolean"), matching("^(yes|no|on|off|true|false)$")}); }

std::string map_of(const Members& members, const std::string& others = "false") {
  std::vector<std::string> properties;
  for (const auto& [key, schema] : members) properties.push_back(concat(json::text(key), ':', schema));
  return json::object({{"type", json::texts({"object", "null"})},
                       {"properties", concat('{', join(properties, ","), '}')},
                       {"additionalProperties", others}});
}

std::string value_schema(const mote_setting& setting) {
  const bool is_bounded = setting.minimum != 0 || setting.maximum != 0;
  std::string integer = is_bounded ? json::object({{"type", json::text("integer")},
                                                   {"minimum", concat(setting.minimum)},
                                                   {"maximum", concat(setting.maximum)}})
                                   : of_type("integer");
  switch (setting.type) {
    case MOTE_SETTING_FLAG: return flag();
    case MOTE_SETTING_INTEGER: return integer;
    case MOTE_SETTING_NUMBER: return of_type("number");
    case MOTE_SETTING_DURATION: return duration();
    case MOTE_SETTING_SIZE: return any_of({integer, matching("^[0-9.]+ ?[kKMG]B$")});
    default: break;
  }
  if (setting.choices == nullptr) return json::object({{"type", json::texts({"string", "number", "boolean"})}});
  const std::vector<std::string_view> choices = split(setting.choices, '|');
  return one_of({choices.begin(), choices.end()});
}

std::string setting_schema(const mote_setting& setting) {
  const std::string doc = concat(setting.doc != nullptr ? setting.doc : "",
                                 setting.fallback != nullptr ? concat(" Default: ", setting.fallback) : "");
  return json::object({{"description", json::text(trim(doc))},
                       {"anyOf", json::array({value_schema(setting), matching(R"(\$\{.+\})")})}});
}

/// For the keys that start with `prefix`. Each can be nested, or written with its dots.
std::string settings_schema(std::span<const mote_setting> settings, const std::string& prefix, Members members = {}) {
  std::string others = "false";
  bool has_dotted_wildcard = false;
  for (const mote_setting& setting : settings) {
    if (!std::string_view(setting.key).starts_with(prefix)) continue;
    const std::string rest = setting.key + prefix.size();
    const std::string head = rest.substr(0, rest.find('.'));
    const std::string schema =
        head == rest ? setting_schema(setting) : settings_schema(settings, concat(prefix, head, '.'));
    if (head == "*") others = schema;
    if (head != "*" && std::ranges::count(members, head, &Members::value_type::first) == 0)
      members.emplace_back(head, schema);
    if (head != rest && rest.find('*') == std::string::npos) members.emplace_back(rest, setting_schema(setting));
    has_dotted_wildcard = has_dotted_wildcard || (head != "*" && rest.find('*') != std::string::npos);
  }
  std::string map = map_of(members, others);
  if (has_dotted_wildcard) map.insert(1, R"("patternProperties":{"\\.":{}},)");
  return others == "false" ? map : any_of({map, list_of(others)});
}

}  // namespace

std::string manifest_schema(const Setup& setup, Console& console) {
  std::vector<std::string> languages;
  const Compilers compilers(setup, console);
  for (const Compilers::Language& language : compilers.languages()) languages.push_back(language.name);
  Members packs;
  for (const CataloguedPack& pack : setup.catalogue.packs()) {
    packs.emplace_back(
        pack.index.name,
        json::object(
            {{"description", json::text(pack.index.summary)},
             {"anyOf", json::array({flag(), settings_schema(pack.index.settings, "", {{"start", flag()}})})}}));
  }
  // Other machines have other packs.
  const std::string pack_map = map_of(packs, "true");
  const std::string text = of_type("string");
  const std::string slot = map_of({{"program", text},
                                   {"autoexec", flag()},
                                   {"store", text},
                                   {"packs", one_or_more(text)},
                                   {"restart", any_of({flag(), duration()})}});

  Members keys{
      {"name", text},
      {"extends", text},
      {"engine", one_of({engine_names.begin(), engine_names.end()})},
      {"languages", any_of({one_of({"all"}), one_or_more(one_of(languages))})},
      {"packs", any_of({text, pack_map, list_of(any_of({text, pack_map}))})},
      {"pack_path", one_or_more(text)},
      {"slots", list_of(json::object({{"allOf", json::array({slot})}, {"required", json::texts({"program"})}}))}};
  for (const RuntimeSection& section : runtime_sections()) {
    const std::string schema = settings_schema(section.declared, "");
    const mote_setting* preset = find_setting(section.declared, "preset");
    keys.emplace_back(section.name, preset != nullptr ? any_of({setting_schema(*preset), schema}) : schema);
  }
  return map_of(keys).insert(1, R"("$schema":"http://json-schema.org/draft-07/schema#","title":"A mote manifest",)") +
         '\n';
}

}  // namespace mote::cli
