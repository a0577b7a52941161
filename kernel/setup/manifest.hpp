// What a manifest, the ones that it extends and the command line ask for. docs/manifests.md describes the keys.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "kernel/base/error.hpp"
#include "kernel/setup/document.hpp"
#include "kernel/setup/settings.hpp"

namespace mote {

struct PackChoice {
  std::string name;
  std::string place;
  bool is_wanted = true;  // false for `name: false`
  bool starts = false;    // even if no program uses it
  std::vector<GivenSetting> settings{};
};

struct SlotChoice {
  std::string program;
  std::string store{};  // empty to name it after the program
  bool autoexec = false;
  /// The packs whose builtins it may use, if not all of the manifest's.
  std::optional<std::vector<std::string>> packs{};
  /// Before the first restart after a fault, in microseconds; 0 for no restart.
  std::int64_t restart_delay = 0;
  /// A pack runs it, outside the table of slots.
  bool is_helper = false;

  [[nodiscard]] std::string store_name() const;
  [[nodiscard]] bool may_use(std::string_view pack) const;
  bool operator==(const SlotChoice&) const = default;
};

/// A name that is checked once it is known what is installed.
struct Mention {
  std::string name;
  std::string place;
};

enum class Engine : std::uint8_t {
  automatic,  // the JIT for code that turns out to be hot, where there is one
  interpreter,
  jit,
};

inline constexpr std::array<std::string_view, 3> engine_names{"auto", "interpreter", "jit"};

/// Throws an Error of this kind.
Engine parse_engine(std::string_view name, Failure failure, std::string_view place);

struct Manifest {
  std::string name;
  Engine engine = Engine::automatic;
  bool has_all_packs = true;
  bool has_all_languages = true;
  std::vector<PackChoice> packs;
  std::vector<Mention> languages;
  std::vector<std::string> pack_path;
  std::vector<SlotChoice> slots;
  std::vector<Mention> slot_programs;
  std::vector<Mention> slot_packs;
  std::vector<std::vector<GivenSetting>> given_sections;  // in the order of `runtime_sections`
  Settings limits;
  Settings persist;
  Settings log;

  /// The keys of the slot that has this program, if one does.
  [[nodiscard]] SlotChoice slot_for(const std::string& path) const;
  /// Adds the pack if the manifest does not name it yet.
  PackChoice& choose_pack(const std::string& pack, const std::string& place);
};

/// Keys of a manifest that stand in another kind of file.
struct Amendment {
  Node keys;
  std::string folder;  // that paths are relative to
};

/// `name` is a file or a ready-made manifest. It is changed by the amendment, and then by each assignment, which is
/// "SECTION.KEY=VALUE". Throws an Error.
Manifest load_manifest(const std::string& name, const std::string& home, const std::vector<std::string>& assignments,
                       Environment environment = Environment::required, const Amendment* amendment = nullptr);

/// A top-level key of manifests that holds settings of the runtime itself.
struct RuntimeSection {
  std::string_view name;
  std::span<const mote_setting> declared;
  Settings Manifest::*settings;
};

std::span<const RuntimeSection> runtime_sections();

}  // namespace mote
