// Everything that is decided before a program is read: the command line, the manifest and the packs on offer.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "kernel/setup/catalogue.hpp"
#include "kernel/setup/manifest.hpp"

namespace mote {

struct Options {
  std::string home;  // holds packs/ and languages/
  std::string manifest = "full";
  std::vector<std::string> assignments;
  std::vector<std::string> pack_path;
  std::string data_folder = "mote-data";
  std::vector<std::string> include_path;
  std::vector<std::string> defines;
  std::vector<std::string> added_packs;  // that are allowed and started, whatever the manifest says
  const mote_pack* own_pack = nullptr;   // of the program that the runtime is embedded in
  Environment environment = Environment::required;
  Opening installed_packs = Opening::in_place;  // all others are copied
  bool starts_packs = true;                     // otherwise even one with settings waits until it is needed
  bool optimizes = true;
  bool has_virtual_time = false;
  bool is_sealed = false;                  // see mote_host
  std::optional<std::int64_t> start_time;  // microseconds since 1970
  std::optional<Engine> engine;            // in place of the manifest's
};

struct Setup {
  /// Throws an Error.
  explicit Setup(const Options& given, const Rescan* rescan = nullptr);
  /// With a manifest that has been read already.
  Setup(Options given, Manifest read, const Rescan* rescan);

  [[nodiscard]] Opening opening_of(const CataloguedPack& pack) const {
    return pack.is_installed ? options.installed_packs : Opening::copied;
  }

  [[nodiscard]] Engine engine() const { return options.engine.value_or(manifest.engine); }

  Options options;
  Manifest manifest;
  Catalogue catalogue;
};

}  // namespace mote
