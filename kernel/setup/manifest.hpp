// What a manifest, the ones that it extends and the command line ask for. docs/manifests.md describes the keys.
#pragma once

#include <string>
#include <vector>

#include "kernel/setup/settings.hpp"

namespace mote {

struct PackChoice {
  std::string name;
  std::string place;
  bool is_wanted = true;  // false for `name: false`
  bool starts = false;    // even if no program uses it
  std::vector<GivenSetting> settings{};
};

struct LanguageChoice {
  std::string name;
  std::string place;
};

struct SlotChoice {
  std::string program;
  std::string store{};  // empty to name it after the program
  bool autoexec = false;
};

struct Manifest {
  std::string name;
  bool has_all_packs = true;
  bool has_all_languages = true;
  std::vector<PackChoice> packs;
  std::vector<LanguageChoice> languages;
  std::vector<std::string> pack_path;
  std::vector<SlotChoice> slots;
  Settings limits;
  Settings persist;
  Settings log;
};

/// `name` is a file, or a manifest in `folder`. Each assignment is "SECTION.KEY=VALUE". Throws an Error.
Manifest load_manifest(const std::string& name, const std::string& folder, const std::vector<std::string>& assignments);

/// A top-level key of manifests that holds settings of the runtime itself.
struct RuntimeSection {
  std::string_view name;
  std::span<const mote_setting> declared;
  Settings Manifest::*settings;
};

std::span<const RuntimeSection> runtime_sections();

}  // namespace mote
