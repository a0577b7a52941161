#include "kernel/setup/setup.hpp"

namespace mote {
namespace {

std::vector<std::string> pack_folders(const Options& options, const Manifest& manifest) {
  std::vector<std::string> folders = options.pack_path;
  folders.insert(folders.end(), manifest.pack_path.begin(), manifest.pack_path.end());
  return folders;
}

Manifest with_added_packs(Manifest manifest, const Options& options) {
  for (const std::string& name : options.added_packs) manifest.choose_pack(name, "mote").starts = true;
  if (options.own_pack != nullptr && options.own_pack->name != nullptr)
    manifest.choose_pack(options.own_pack->name, "mote");
  return manifest;
}

}  // namespace

Setup::Setup(const Options& given, const Rescan* rescan)
    : Setup(given, load_manifest(given.manifest, given.home, given.assignments, given.environment), rescan) {}

Setup::Setup(Options given, Manifest read, const Rescan* rescan)
    : options(std::move(given)),
      manifest(std::move(read)),
      catalogue(with_added_packs(manifest, options), pack_folders(options, manifest), options.home, rescan,
                options.own_pack) {}

}  // namespace mote
