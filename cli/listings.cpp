#include "cli/listings.hpp"

#include "cli/commands.hpp"
#include "kernel/base/json.hpp"
#include "kernel/base/text.hpp"

namespace mote::cli {
namespace {

std::string state_of(const CataloguedPack& pack) {
  if (!pack.index.problem.empty()) return "broken";
  if (!file_exists(pack.index.library_path())) return "no library";
  return pack.is_enabled ? "enabled" : "left out";
}

}  // namespace

std::string json_lines(const std::vector<std::string>& objects) {
  return concat("[\n  ", join(objects, ",\n  "), "\n]\n");
}

std::string padded(std::string text, std::size_t width) {
  text.resize(std::max(width, text.size() + 1), ' ');
  return text;
}

int list_packs(const Arguments& arguments, Console& console) {
  const auto prepared = prepare(arguments.options, console);
  const Setup& setup = *prepared;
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
  console.print(arguments.wants_json ? json_lines(objects) : text);
  return 0;
}

}  // namespace mote::cli
