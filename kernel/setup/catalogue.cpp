#include "kernel/setup/catalogue.hpp"

#include <functional>

#include "kernel/base/error.hpp"
#include "kernel/base/files.hpp"

namespace mote {
namespace {

PackIndex read_index(const std::string& folder, const std::string& home, bool is_installed, const Rescan* rescan) {
  if (rescan != nullptr) {
    const auto kept = std::ranges::find(rescan->kept, folder, &PackIndex::folder);
    if (kept != rescan->kept.end()) return *kept;
  }
  // Copying an installation mixes up the files' times, while a pack under development may be rebuilt without its index.
  PackIndex index(folder, is_installed ? PackIndex::Trust::always : PackIndex::Trust::if_newer, home);
  if (rescan != nullptr && index.name == rescan->fresh) return {folder, PackIndex::Trust::never, home};
  return index;
}

}  // namespace

std::vector<std::string> find_pack_folders(const std::string& folder) {
  const auto is_pack = [](const std::string& path) { return file_exists(resolve_path(path, "pack.yaml")); };
  if (is_pack(folder)) return {folder};
  std::vector<std::string> folders = list_folder(folder);
  for (std::string& name : folders) name = resolve_path(folder, name);
  std::erase_if(folders, std::not_fn(is_pack));
  return folders;
}

Catalogue::Catalogue(const Manifest& manifest, const std::vector<std::string>& folders, const std::string& home,
                     const Rescan* rescan, const mote_pack* own_pack) {
  if (own_pack != nullptr) packs_.push_back({PackIndex(*own_pack)});
  for (const std::string& folder : folders) {
    if (rescan == nullptr && !file_exists(folder))
      fail(Failure::setup, "mote", "the pack folder '", folder, "' does not exist");
    scan(folder, home, false, rescan);
  }
  for (const PackIndex& index : rescan != nullptr ? std::span(rescan->kept) : std::span<const PackIndex>()) {
    if (find(index.name) == nullptr && !file_exists(resolve_path(index.folder, "pack.yaml"))) packs_.push_back({index});
  }
  scan(home + "/packs", home, true, rescan);

  for (CataloguedPack& pack : packs_) {
    pack.is_enabled = manifest.has_all_packs;
    pack.settings = Settings(pack.index.name, pack.index.settings, {});
  }
  for (const PackChoice& choice : manifest.packs) choose(choice);
  for (const CataloguedPack& pack : packs_) {
    if (!pack.is_enabled) continue;
    if ((!pack.is_installed && rescan == nullptr) ||
        std::ranges::count(manifest.packs, pack.index.name, &PackChoice::name) > 0) {
      enable_strictly(pack, manifest);
    } else if (!pack.index.problem.empty()) {
      warnings_.push_back(pack.index.problem);
    }
  }
  check_slots(manifest);
}

void Catalogue::check_slots(const Manifest& manifest) const {
  for (const Mention& mention : manifest.slot_packs) {
    if (is_enabled(mention.name)) continue;
    NearestName nearest(mention.name);
    for (const CataloguedPack& pack : packs_) nearest.consider(pack.index.name);
    fail(Failure::setup, mention.place, "the slot is given the pack '", mention.name, "', which the manifest lacks",
         find(mention.name) != nullptr ? "; add it under the manifest's own 'packs'" : nearest.hint());
  }
}

void Catalogue::scan(const std::string& folder, const std::string& home, bool is_installed, const Rescan* rescan) {
  const std::vector<std::string> folders = find_pack_folders(folder);
  packs_.reserve(packs_.size() + folders.size());
  for (const std::string& path : folders) {
    try {
      PackIndex index = read_index(path, home, is_installed, rescan);
      if (find(index.name) == nullptr) packs_.push_back({.index = std::move(index), .is_installed = is_installed});
    } catch (const Error& error) {
      if (!is_installed && rescan == nullptr) throw;
      warnings_.push_back(concat("the pack in ", path, " is left out: ", error.message()));
    }
  }
}

void Catalogue::choose(const PackChoice& choice) {
  const CataloguedPack* found = find(choice.name);
  if (found == nullptr && choice.is_wanted) {
    NearestName nearest(choice.name);
    std::vector<std::string> names;
    for (const CataloguedPack& pack : packs_) nearest.consider(names.emplace_back(pack.index.name));
    fail(Failure::setup, choice.place, "unknown pack '", choice.name, "'",
         !nearest.best().empty() ? nearest.hint()
                                 : concat("; give its folder with --pack-path, or choose among ", join(names, ", ")),
         warnings_.empty() ? "" : "; ", join(warnings_, "; "));
  }
  if (found == nullptr) return;
  CataloguedPack& pack = packs_[found - packs_.data()];
  pack.is_enabled = choice.is_wanted;
  pack.starts = choice.is_wanted && choice.starts;
  if (pack.index.problem.empty()) pack.settings = Settings(choice.name, pack.index.settings, choice.settings);
}

void Catalogue::enable_strictly(const CataloguedPack& pack, const Manifest& manifest) {
  std::vector<const CataloguedPack*> order;
  add_with_requirements(pack, order);
  for (const CataloguedPack* needed : order) {
    const auto choice = std::ranges::find(manifest.packs, needed->index.name, &PackChoice::name);
    if (choice != manifest.packs.end() && !choice->is_wanted) {
      fail(Failure::setup, choice->place, "pack '", choice->name, "' is switched off, but '", pack.index.name,
           "' requires it");
    }
    if (!needed->index.problem.empty()) fail(Failure::setup, "mote", needed->index.problem);
    packs_[needed - packs_.data()].is_enabled = true;
  }
}

const CataloguedPack* Catalogue::find(std::string_view name) const {
  const auto pack = std::ranges::find_if(packs_, [&](const CataloguedPack& item) { return item.index.name == name; });
  return pack != packs_.end() ? &*pack : nullptr;
}

void Catalogue::add_with_requirements(const CataloguedPack& pack, std::vector<const CataloguedPack*>& order) const {
  std::vector<std::string> path;
  visit(pack, path, order);
}

void Catalogue::visit(const CataloguedPack& pack, std::vector<std::string>& path,
                      std::vector<const CataloguedPack*>& order) const {
  if (std::ranges::count(order, &pack) > 0) return;
  const std::string place = resolve_path(pack.index.folder, "pack.yaml");
  if (std::ranges::count(path, pack.index.name) > 0) {
    fail(Failure::setup, place, "packs require each other in a cycle: ", join(path, " -> "), " -> ", pack.index.name,
         "; remove one of these from 'requires', and let that pack look for the other's service instead");
  }
  path.push_back(pack.index.name);
  for (const std::string& name : pack.index.required) {
    const CataloguedPack* required = find(name);
    if (required == nullptr) {
      fail(Failure::setup, place, "pack '", pack.index.name, "' requires the pack '", name,
           "', which is not installed; install it, or give its folder with --pack-path");
    }
    visit(*required, path, order);
  }
  path.pop_back();
  order.push_back(&pack);
}

}  // namespace mote
