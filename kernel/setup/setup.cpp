#include "kernel/setup/setup.hpp"

namespace mote {
namespace {

std::vector<std::string> pack_folders(const Options& options, const Manifest& manifest) {
  std::vector<std::string> folders = options.pack_path;
  folders.insert(folders.end(), manifest.pack_path.begin(), manifest.pack_path.end());
  return folders;
}

}  // namespace

Setup::Setup(Options given)
    : options(std::move(given)),
      manifest(load_manifest(options.manifest, options.home + "/manifests", options.assignments)),
      catalogue(manifest, pack_folders(options, manifest), options.home + "/packs") {}

}  // namespace mote
