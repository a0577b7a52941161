// The pages of the manual that are made from the packs themselves.
#include "cli/tools/builtins.hpp"
#include "cli/tools/tools.hpp"
#include "kernel/base/text.hpp"

namespace mote::cli {
namespace {

std::string table_row(std::initializer_list<std::string_view> cells) {
  std::string row = "|";
  for (const std::string_view cell : cells) {
    row += ' ';
    for (const char character : cell) row += character == '|' ? "\\|" : std::string(1, character);
    row += " |";
  }
  return row + '\n';
}

std::string settings_table(std::string_view section, std::span<const mote_setting> settings) {
  if (settings.empty()) return "";
  std::string table = concat("\n## ", section, "\n\n| Key | Default | Meaning |\n| --- | --- | --- |\n");
  for (const mote_setting& setting : settings) {
    table +=
        table_row({concat('`', setting.key, '`'), setting.fallback != nullptr ? setting.fallback : "none",
                   concat(setting.doc, setting.choices != nullptr ? concat(" One of `", setting.choices, "`.") : "")});
  }
  return table;
}

}  // namespace

std::string builtins_page(const Catalogue& catalogue) {
  std::string page =
      "# Builtins\n\nMade by `mote builtins --markdown` from the packs themselves. A name in quotes must be a string "
      "literal, and brackets mark optional arguments.\n";
  const CataloguedPack* pack = nullptr;
  for (const Entry& entry : collect_entries(catalogue)) {
    if (std::exchange(pack, entry.pack) != entry.pack) {
      page += concat("\n## ", pack->index.name, "\n\n", pack->index.summary,
                     "\n\n| Declaration | Kind | Meaning |\n| --- | --- | --- |\n");
    }
    page += table_row({concat('`', join(entry.signatures, "`<br>`"), '`'), entry.kind, join(entry.docs, " ")});
  }
  return page;
}

std::string settings_page(const Catalogue& catalogue) {
  std::string page =
      "# Settings\n\nMade by `mote packs --markdown`. The first three sections are keys at the top of a manifest, and "
      "the others stand under `packs`. `--set SECTION.KEY=VALUE` changes any of them.\n";
  for (const RuntimeSection& section : runtime_sections()) page += settings_table(section.name, section.declared);
  for (const CataloguedPack& pack : catalogue.packs()) page += settings_table(pack.index.name, pack.index.settings);
  return page;
}

}  // namespace mote::cli
