#include "cli/tools/manifest_writer.hpp"

#include <algorithm>
#include <cctype>

#include "kernel/base/json.hpp"
#include "kernel/base/text.hpp"

namespace mote::cli {
namespace {

/// A JSON string is one in YAML too.
std::string scalar(std::string text) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter == '.' || letter == '/' || letter == '-';
  };
  if (!text.empty() && text[0] != '-' && upper_case(text) != "NULL" && std::ranges::all_of(text, is_plain)) return text;
  for (std::size_t at = 0; (at = text.find("${", at)) != std::string::npos; at += 3) text.insert(at, "$");
  return json::text(text);
}

std::string list(std::vector<std::string> items) {
  for (std::string& item : items) item = scalar(item);
  return concat('[', join(items, ", "), ']');
}

/// The last value of each key, in the order in which the keys first appear. A nested key keeps its dots.
std::string pairs(const std::vector<GivenSetting>& settings, std::string_view indent) {
  std::string text;
  for (const GivenSetting& first : settings) {
    const auto has_key = [&](const GivenSetting& setting) { return setting.key == first.key; };
    if (&*std::ranges::find_if(settings, has_key) != &first) continue;
    const GivenSetting& last = *std::find_if(settings.rbegin(), settings.rend(), has_key);
    text += concat(indent, scalar(last.key), ": ",
                   last.reference.empty() ? scalar(last.value) : json::text(last.reference), '\n');
  }
  return text;
}

std::string slot_line(const SlotChoice& slot) {
  std::string line = concat("  - {program: ", scalar(slot.program), ", autoexec: ", slot.autoexec ? "true" : "false");
  if (!slot.store.empty()) line += ", store: " + scalar(slot.store);
  if (slot.packs) line += ", packs: " + list(*slot.packs);
  if (slot.restart_delay > 0) line += ", restart: " + quantity_text(slot.restart_delay, MOTE_SETTING_DURATION);
  return line + "}\n";
}

}  // namespace

std::string write_manifest(const Manifest& manifest) {
  std::vector<std::string> languages;
  for (const Mention& language : manifest.languages) languages.push_back(language.name);
  std::string text = concat("name: ", scalar(manifest.name), "\nlanguages: ", list(languages), '\n');
  if (manifest.engine != Engine::automatic)
    text += concat("engine: ", engine_names[static_cast<std::size_t>(manifest.engine)], '\n');
  if (!manifest.pack_path.empty()) text += concat("pack_path: ", list(manifest.pack_path), '\n');
  text += manifest.packs.empty() ? "packs: []\n" : "packs:\n";
  for (PackChoice pack : manifest.packs) {
    if (pack.starts == pack.settings.empty()) pack.settings.push_back({"start", pack.starts ? "true" : "false"});
    text += concat("  ", scalar(pack.name), ":\n", pairs(pack.settings, "    "));
  }
  for (std::size_t index = 0; index < manifest.given_sections.size(); ++index) {
    const std::vector<GivenSetting>& given = manifest.given_sections[index];
    if (!given.empty()) text += concat(runtime_sections()[index].name, ":\n", pairs(given, "  "));
  }
  if (!manifest.slots.empty()) text += "slots:\n";
  for (const SlotChoice& slot : manifest.slots) text += slot_line(slot);
  return text;
}

}  // namespace mote::cli
