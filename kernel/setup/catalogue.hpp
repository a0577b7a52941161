// The packs that are installed, and which of them a manifest allows.
#pragma once

#include <string>
#include <vector>

#include "kernel/setup/manifest.hpp"
#include "kernel/setup/pack_index.hpp"

namespace mote {

struct CataloguedPack {
  PackIndex index;
  bool is_enabled = false;
  bool starts = false;
  Settings settings{};
  bool is_installed = false;  // as opposed to found in a folder that the user gave
};

/// For a catalogue that replaces another while the runtime runs.
struct Rescan {
  std::vector<PackIndex> kept;  // of the packs that stay loaded, whatever their folders hold by now
  std::string fresh{};          // a pack that is to be described by its library, not by its index
};

/// The folder itself if it is a pack, and else the packs in it.
std::vector<std::string> find_pack_folders(const std::string& folder);

class Catalogue {
 public:
  /// Each folder is a pack or holds packs, and the first pack of a name wins. Throws an Error if the manifest names a
  /// pack that cannot work or gives a bad setting, and likewise for a pack in `folders`. A broken pack below `home`
  /// harms only the programs that use it, and so does any that a rescan comes across.
  Catalogue(const Manifest& manifest, const std::vector<std::string>& folders, const std::string& home,
            const Rescan* rescan, const mote_pack* own_pack = nullptr);

  [[nodiscard]] const std::vector<CataloguedPack>& packs() const { return packs_; }
  [[nodiscard]] const CataloguedPack* find(std::string_view name) const;
  [[nodiscard]] bool is_enabled(std::string_view name) const { return find(name) != nullptr && find(name)->is_enabled; }
  /// What is wrong with installed packs that had to be left out.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// Appends the pack after all that it requires, each once. Throws an Error for a cycle or a missing one.
  void add_with_requirements(const CataloguedPack& pack, std::vector<const CataloguedPack*>& order) const;

 private:
  void scan(const std::string& folder, const std::string& home, bool is_installed, const Rescan* rescan);
  void check_slots(const Manifest& manifest) const;
  void choose(const PackChoice& choice);
  void enable_strictly(const CataloguedPack& pack, const Manifest& manifest);
  void visit(const CataloguedPack& pack, std::vector<std::string>& path,
             std::vector<const CataloguedPack*>& order) const;

  std::vector<CataloguedPack> packs_;
  std::vector<std::string> warnings_;
};

}  // namespace mote
