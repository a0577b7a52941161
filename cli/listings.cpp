// The commands that show what is available: as text, as JSON, or as a page of the manual.
#include <array>
#include <cstdio>

#include "cli/commands.hpp"
#include "kernel/base/error.hpp"
#include "kernel/base/files.hpp"
#include "kernel/bytecode/signature.hpp"

namespace mote::cli {
namespace {

std::string json_text(std::string_view text) {
  std::string quoted = "\"";
  for (const char character : text) {
    std::array<char, 8> escaped{character};
    if (character == '"' || character == '\\') escaped = {'\\', character};
    if (static_cast<unsigned char>(character) < ' ')
      std::snprintf(escaped.data(), escaped.size(), "\\u%04x", character);
    quoted += escaped.data();
  }
  return quoted + '"';
}

std::string json_texts(std::vector<std::string> texts) {
  for (std::string& text : texts) text = json_text(text);
  return concat('[', join(texts, ", "), ']');
}

std::string json_array(const std::vector<std::string>& objects) {
  return concat("[\n  ", join(objects, ",\n  "), "\n]\n");
}

std::string table_row(std::initializer_list<std::string_view> cells) {
  std::string row = "|";
  for (const std::string_view cell : cells) {
    row += ' ';
    for (const char character : cell) row += character == '|' ? "\\|" : std::string(1, character);
    row += " |";
  }
  return row + '\n';
}

std::string padded(std::string text, std::size_t width) {
  text.resize(std::max(width, text.size() + 1), ' ');
  return text;
}

/// A name with all its overloads.
struct Entry {
  const CataloguedPack* pack;
  std::string_view name;
  std::string_view kind;
  std::vector<std::string> signatures{};
  std::vector<std::string> docs{};
};

std::string declaration_of(const mote_declaration& builtin) {
  switch (builtin.kind) {
    case MOTE_FUNCTION:
    case MOTE_CALLBACK: return Signature::parse(builtin.signature).declaration(builtin.name, builtin.parameters);
    case MOTE_VARIABLE: return concat(builtin.is_writable ? "" : "const ", builtin.signature, ' ', builtin.name);
    case MOTE_CONSTANT:
      return concat(
          builtin.name, " = ",
          std::string_view(builtin.signature) == "int" ? concat(builtin.value.i) : float_text(builtin.value.f));
    default: return builtin.signature;
  }
}

std::vector<Entry> collect_entries(const Catalogue& catalogue) {
  constexpr std::array<std::string_view, 5> kinds{"function", "variable", "constant", "callback", "intrinsic"};
  std::vector<Entry> entries;
  for (const CataloguedPack& pack : catalogue.packs()) {
    for (const auto& [builtin, doc] : pack.index.builtins) {
      if (!pack.is_enabled || builtin.kind >= kinds.size()) continue;
      const auto is_it = [&, name = builtin.name](const Entry& entry) {
        return entry.pack == &pack && entry.name == name;
      };
      auto entry = std::ranges::find_if(entries, is_it);
      if (entry == entries.end()) entry = entries.insert(entry, {&pack, builtin.name, kinds[builtin.kind]});
      entry->signatures.push_back(declaration_of(builtin));
      if (std::ranges::count(entry->docs, doc) == 0) entry->docs.emplace_back(doc);
    }
  }
  return entries;
}

/// Keeps the builtin of that name, or else all of the pack of that name.
void select(std::vector<Entry>& entries, const std::string& name, const Setup& setup) {
  NearestName nearest(name);
  for (const Entry& entry : entries) nearest.consider(entry.name);
  const bool is_builtin = std::ranges::count(entries, name, &Entry::name) > 0;
  std::erase_if(entries,
                [&](const Entry& entry) { return (is_builtin ? entry.name : entry.pack->index.name) != name; });
  if (entries.empty()) {
    fail(Failure::usage, "mote", "the manifest '", setup.manifest.name, "' has no builtin or pack named '", name, "'",
         nearest.hint());
  }
}

std::string builtins_page(const std::vector<Entry>& entries) {
  std::string page =
      "# Builtins\n\nMade by `mote builtins --markdown` from the packs themselves. A name in quotes must be a string "
      "literal, and brackets mark optional arguments.\n";
  const CataloguedPack* pack = nullptr;
  for (const Entry& entry : entries) {
    if (std::exchange(pack, entry.pack) != entry.pack) {
      page += concat("\n## ", pack->index.name, "\n\n", pack->index.summary,
                     "\n\n| Declaration | Kind | Meaning |\n| --- | --- | --- |\n");
    }
    page += table_row({concat('`', join(entry.signatures, "`<br>`"), '`'), entry.kind, join(entry.docs, " ")});
  }
  return page;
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

std::string settings_page(const Catalogue& catalogue) {
  std::string page =
      "# Settings\n\nMade by `mote packs --markdown`. The first three sections are keys at the top of a manifest, and "
      "the "
      "others stand under `packs`. `--set SECTION.KEY=VALUE` changes any of them.\n";
  for (const RuntimeSection& section : runtime_sections()) page += settings_table(section.name, section.declared);
  for (const CataloguedPack& pack : catalogue.packs()) page += settings_table(pack.index.name, pack.index.settings);
  return page;
}

std::string state_of(const CataloguedPack& pack) {
  if (!pack.index.problem.empty()) return "broken";
  if (!file_exists(resolve_path(pack.index.folder, pack.index.library))) return "no library";
  return pack.is_enabled ? "enabled" : "left out";
}

}  // namespace

int list_packs(const Arguments& arguments, Console& console) {
  if (!arguments.index_folder.empty()) {
    PackIndex(arguments.index_folder, true).save();
    return 0;
  }
  const Setup setup = prepare(arguments, console);
  std::vector<std::string> objects;
  std::string text = "PACK        VERSION   STATE       BUILTINS  SUMMARY\n";
  for (const CataloguedPack& pack : setup.catalogue.packs()) {
    const PackIndex& index = pack.index;
    text += concat(padded(index.name, 12), padded(index.version, 10), padded(state_of(pack), 12),
                   padded(concat(index.builtins.size()), 10), index.summary, '\n');
    objects.push_back(concat("{\"name\": ", json_text(index.name), ", \"version\": ", json_text(index.version),
                             ", \"state\": ", json_text(state_of(pack)), ", \"summary\": ", json_text(index.summary),
                             ", \"folder\": ", json_text(index.folder), ", \"requires\": ", json_texts(index.required),
                             ", \"debian\": ", json_texts(index.debian), ", \"flags\": ", json_texts(index.flags),
                             '}'));
  }
  if (arguments.wants_markdown) text = settings_page(setup.catalogue);
  console.print(arguments.wants_json ? json_array(objects) : text);
  return 0;
}

int list_builtins(const Arguments& arguments, Console& console) {
  const Setup setup = prepare(arguments, console);
  std::vector<Entry> entries = collect_entries(setup.catalogue);
  if (arguments.words.size() > 1) select(entries, arguments.words[1], setup);

  std::vector<std::string> objects;
  std::string text;
  for (const Entry& entry : entries) {
    const std::string doc = join(entry.docs, " ");
    text += concat(join(entry.signatures, "\n"), "\n    ", entry.pack->index.name, ' ', entry.kind, ": ", doc, '\n');
    objects.push_back(concat("{\"name\": ", json_text(entry.name), ", \"kind\": ", json_text(entry.kind),
                             ", \"pack\": ", json_text(entry.pack->index.name), ", \"signature\": ",
                             json_text(join(entry.signatures, " | ")), ", \"doc\": ", json_text(doc), '}'));
  }
  if (arguments.wants_markdown) text = builtins_page(entries);
  console.print(arguments.wants_json ? json_array(objects) : text);
  return 0;
}

}  // namespace mote::cli
