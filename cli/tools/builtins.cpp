#include "cli/tools/builtins.hpp"

#include <cstring>

#include <array>

#include "cli/listings.hpp"
#include "cli/tools/tools.hpp"
#include "kernel/base/error.hpp"
#include "kernel/base/json.hpp"
#include "kernel/bytecode/signature.hpp"

namespace mote::cli {
namespace {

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

}  // namespace

std::vector<Entry> collect_entries(const Catalogue& catalogue) {
  constexpr std::array<std::string_view, 5> kinds{"function", "variable", "constant", "callback", "intrinsic"};
  std::vector<Entry> entries;
  for (const CataloguedPack& pack : catalogue.packs()) {
    for (const auto& [builtin, doc] : pack.index.builtins) {
      if (!pack.is_enabled || builtin.kind >= kinds.size() || std::strchr(builtin.name, '.') != nullptr) continue;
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

int list_builtins(const Arguments& arguments, Console& console) {
  const auto prepared = prepare(arguments.options, console);
  const Setup& setup = *prepared;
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
  console.print(arguments.wants_json ? json_lines(objects) : text);
  return 0;
}

}  // namespace mote::cli
