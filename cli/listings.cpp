// The commands that show what is available: as text or as JSON.
#include "cli/listings.hpp"

#include <array>

#include "cli/commands.hpp"
#include "kernel/base/error.hpp"
#include "kernel/base/json.hpp"
#include "kernel/bytecode/signature.hpp"

namespace mote::cli {
namespace {

std::string json_array(const std::vector<std::string>& objects) {
  return concat("[\n  ", join(objects, ",\n  "), "\n]\n");
}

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

std::string state_of(const CataloguedPack& pack) {
  if (!pack.index.problem.empty()) return "broken";
  if (!file_exists(pack.index.library_path())) return "no library";
  return pack.is_enabled ? "enabled" : "left out";
}

}  // namespace

std::string padded(std::string text, std::size_t width) {
  text.resize(std::max(width, text.size() + 1), ' ');
  return text;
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

int list_packs(const Arguments& arguments, Console& console) {
  const Setup setup = prepare(arguments.options, console);
  std::vector<std::string> objects;
  std::string text = "PACK        VERSION   STATE       BUILTINS  SUMMARY\n";
  for (const CataloguedPack& pack : setup.catalogue.packs()) {
    const PackIndex& index = pack.index;
    text += concat(padded(index.name, 12), padded(index.version, 10), padded(state_of(pack), 12),
                   padded(concat(index.builtins.size()), 10), index.summary, '\n');
    objects.push_back(json::object({{"name", json::text(index.name)},
                                    {"version", json::text(index.version)},
                                    {"state", json::text(state_of(pack))},
                                    {"summary", json::text(index.summary)},
                                    {"folder", json::text(index.folder)},
                                    {"requires", json::texts(index.required)},
                                    {"debian", json::texts(index.debian)},
                                    {"flags", json::texts(index.flags)}}));
  }
  console.print(arguments.wants_json ? json_array(objects) : text);
  return 0;
}

int list_builtins(const Arguments& arguments, Console& console) {
  const Setup setup = prepare(arguments.options, console);
  std::vector<Entry> entries = collect_entries(setup.catalogue);
  if (arguments.words.size() > 1) select(entries, arguments.words[1], setup);

  std::vector<std::string> objects;
  std::string text;
  for (const Entry& entry : entries) {
    const std::string doc = join(entry.docs, " ");
    text += concat(join(entry.signatures, "\n"), "\n    ", entry.pack->index.name, ' ', entry.kind, ": ", doc, '\n');
    objects.push_back(json::object({{"name", json::text(entry.name)},
                                    {"kind", json::text(entry.kind)},
                                    {"pack", json::text(entry.pack->index.name)},
                                    {"signature", json::text(join(entry.signatures, " | "))},
                                    {"doc", json::text(doc)}}));
  }
  console.print(arguments.wants_json ? json_array(objects) : text);
  return 0;
}

}  // namespace mote::cli
