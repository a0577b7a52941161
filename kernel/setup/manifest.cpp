#include "kernel/setup/manifest.hpp"

#include <algorithm>
#include <array>

#include "basic_manifests.hpp"
#include "kernel/base/error.hpp"
#include "kernel/base/files.hpp"
#include "kernel/setup/document.hpp"

namespace mote {
namespace {

constexpr std::size_t longest_extension_chain = 32;
constexpr std::int64_t default_restart_delay = 1'000'000;

struct PresetLimit {
  const char* key;
  const char* esp32;
  const char* esp8266;
};

constexpr std::array<PresetLimit, 11> preset_limits{{
    {"slots", "6", "1"},
    {"call_depth", "32", "8"},
    {"budget", "200000", "20000"},
    {"tasks", "4", "0"},
    {"open_files", "4", "4"},
    {"code_size", "131072", "4096"},
    {"global_cells", "512", "64"},
    {"local_cells", "256", "256"},
    {"heap_cells", "16384", "2048"},
    {"heap_arrays", "128", "8"},
    {"constants", "1024", "32"},
}};

/// Puts a preset's limits first, so that any that are given as well replace them.
std::vector<GivenSetting> with_preset(std::vector<GivenSetting> limits) {
  const auto last = std::find_if(limits.rbegin(), limits.rend(), [](const auto& item) { return item.key == "preset"; });
  if (last == limits.rend() || !last->value.starts_with("esp")) return limits;
  const GivenSetting preset = *last;  // NOLINT(performance-unnecessary-copy-initialization): the list grows
  for (const PresetLimit& limit : preset_limits) {
    limits.insert(limits.begin(),
                  {limit.key, preset.value == "esp32" ? limit.esp32 : limit.esp8266, preset.place, "."});
  }
  return limits;
}

void flatten(const Node& node, const std::string& key, const std::string& folder, std::vector<GivenSetting>& settings) {
  // An empty list must not pass for a key that was left out, which may mean "all".
  const bool is_empty_list = node.kind == Node::Kind::list && node.children.empty() && !key.empty();
  if (node.kind == Node::Kind::text || is_empty_list)
    settings.push_back({key, node.text, node.key_place, folder, node.reference, node.is_unresolved});
  if (node.kind == Node::Kind::nothing && !key.empty()) fail(Failure::setup, node.place, "'", key, "' has no value");
  for (const Node& child : node.children) {
    flatten(child, key.empty() ? child.key : concat(key, '.', child.key), folder, settings);
  }
}

class ManifestReader {
 public:
  ManifestReader(const std::string& home, Environment environment) : home_(home), environment_(environment) {
    manifest_.given_sections.resize(runtime_sections().size());
  }

  /// `from` is the folder that a file name is relative to, and `place` is where the name was written.
  void read(const std::string& name, const std::string& from, const std::string& place) {
    const std::string_view basic = basic_manifest(name);
    const std::string path = basic.empty() ? locate(name, from, place) : name;
    const auto is_same = [&](const std::string& earlier) { return real_path(earlier) == real_path(path); };
    if ((basic.empty() && std::ranges::any_of(chain_, is_same)) || chain_.size() == longest_extension_chain) {
      fail(Failure::setup, place, "'extends' goes round in a circle: ", join(chain_, " -> "), " -> ", path,
           "; remove one of them");
    }
    chain_.push_back(path);

    Node root;
    try {
      root = parse_document(basic.empty() ? read_file(path, largest_document) : std::string(basic), path, home_,
                            environment_);
    } catch (const FileError& problem) {
      fail(Failure::setup, place, "cannot read the manifest '", path, "': ", problem.what());
    }
    // An empty file would allow everything, and is more likely one whose writing has failed.
    if (root.kind == Node::Kind::nothing)
      fail(Failure::setup, path, "the manifest is empty; to allow everything, write 'extends: full'");
    root.expect_keys(
        {"name", "extends", "engine", "languages", "packs", "pack_path", "slots", "limits", "persist", "log"});
    if (const Node* base = root.find("extends")) read(base->as_text(), folder_of(path), base->place);
    manifest_.name = stem_of(path);
    for (const Node& entry : root.children) read_entry(entry, folder_of(path));
  }

  void amend(const Amendment& amendment) {
    packs_stated_ = true;
    for (const Node& entry : amendment.keys.children) read_entry(entry, amendment.folder);
  }

  void assign(const std::string& assignment) {
    const std::size_t equals = assignment.find('=');
    const std::size_t dot = std::min(assignment.find('.'), equals);
    const std::string section = assignment.substr(0, dot);
    if (equals == std::string::npos || (dot == equals && section != "limits")) {
      fail(Failure::usage, "mote", "--set takes PACK.KEY=VALUE, not '", assignment, "'");
    }
    const GivenSetting setting{dot == equals ? "preset" : assignment.substr(dot + 1, equals - dot - 1),
                               assignment.substr(equals + 1), concat("--set ", assignment.substr(0, equals)), "."};
    std::vector<GivenSetting>* given = find_section(section);
    (given != nullptr ? *given : manifest_.choose_pack(section, setting.place).settings).push_back(setting);
  }

  Manifest finish() && {
    for (const RuntimeSection& section : runtime_sections()) {
      manifest_.*section.settings = Settings(section.name, section.declared, with_preset(*find_section(section.name)));
    }
    for (PackChoice& pack : manifest_.packs) take_start_key(pack);
    return std::move(manifest_);
  }

 private:
  [[nodiscard]] std::string locate(const std::string& name, const std::string& from, const std::string& place) const {
    std::string path = resolve_path(from, name);
    if (name.find('/') != std::string::npos || !suffix_of(name).empty() || file_exists(path)) return path;
    const std::string ready_made = home_ + "/manifests/";
    if (path = concat(ready_made, name, ".yaml"); file_exists(path)) return path;
    std::string names;
    for (const std::string& file : list_folder(ready_made)) names += concat(stem_of(file), ", ");
    fail(Failure::setup, place, "there is no manifest named '", name, "'; give the path of a .yaml file, or ", names,
         "slim or full");
  }

  std::vector<GivenSetting>* find_section(std::string_view name) {
    const auto section = std::ranges::find(runtime_sections(), name, &RuntimeSection::name);
    return section != runtime_sections().end() ? &manifest_.given_sections[section - runtime_sections().begin()]
                                               : nullptr;
  }

  /// Every pack takes `start`, which says whether it is opened without being used.
  static void take_start_key(PackChoice& pack) {
    pack.starts = !pack.settings.empty();
    for (const GivenSetting& setting : pack.settings) {
      if (setting.key != "start") continue;
      pack.starts = Node{Node::Kind::text, setting.key, setting.place, setting.place, setting.value}.as_flag();
    }
    std::erase_if(pack.settings, [](const GivenSetting& setting) { return setting.key == "start"; });
  }

  /// A list adds to what an extended manifest has, but replaces the default of everything.
  static bool says_all(const Node& node, bool& has_all, bool& was_stated) {
    const bool all = node.kind == Node::Kind::text && node.text == "all";
    has_all = all || (has_all && was_stated);
    was_stated = true;
    return all;
  }

  void read_packs(const Node& packs, const std::string& folder) {
    if (says_all(packs, manifest_.has_all_packs, packs_stated_)) return;
    if (packs.kind == Node::Kind::text) manifest_.choose_pack(packs.text, packs.place);
    for (const Node& pack : packs.children) {
      if (packs.kind == Node::Kind::list && pack.kind == Node::Kind::map) {
        read_packs(pack, folder);
      } else if (packs.kind == Node::Kind::list) {
        manifest_.choose_pack(pack.as_text(), pack.place);
      } else if (pack.kind == Node::Kind::text) {
        manifest_.choose_pack(pack.key, pack.key_place).is_wanted = pack.as_flag();
      } else {
        flatten(pack, "", folder, manifest_.choose_pack(pack.key, pack.key_place).settings);
      }
    }
  }

  void read_slots(const Node& slots, const std::string& folder) {
    if (slots.kind == Node::Kind::text || slots.kind == Node::Kind::map) {
      fail(Failure::setup, slots.place, "'slots' needs a list, such as [{program: main.tc}]");
    }
    manifest_.slots.clear();
    manifest_.slot_programs.clear();
    manifest_.slot_packs.clear();
    for (const Node& slot : slots.children) read_slot(slot, folder);
  }

  void read_slot(const Node& slot, const std::string& folder) {
    slot.expect_keys({"program", "autoexec", "store", "packs", "restart"});
    const Node* program = slot.find("program");
    if (program == nullptr) fail(Failure::setup, slot.place, "a slot needs a 'program'");
    SlotChoice& choice = manifest_.slots.emplace_back(SlotChoice{resolve_path(folder, program->as_text())});
    manifest_.slot_programs.push_back({choice.program, program->place});
    if (const Node* autoexec = slot.find("autoexec")) choice.autoexec = autoexec->as_flag();
    if (const Node* restart = slot.find("restart")) choice.restart_delay = restart_delay(*restart);
    if (const Node* store = slot.find("store")) {
      choice.store = store->as_text();
      if (name_of(choice.store) != choice.store) fail(Failure::setup, store->place, "a store is a name, not a path");
    }
    if (const Node* packs = slot.find("packs")) {
      for (const std::string& name : choice.packs.emplace(packs->as_texts()))
        manifest_.slot_packs.push_back({name, packs->place});
    }
  }

  static std::int64_t restart_delay(const Node& node) {
    if (const auto flag = parse_flag(node.as_text())) return *flag ? default_restart_delay : 0;
    const auto delay = parse_duration(node.text);
    if (!delay || *delay == 0)
      fail(Failure::setup, node.place, "'restart' must be true, false or a delay such as 5s, not '", node.text, "'");
    return *delay;
  }

  void read_entry(const Node& entry, const std::string& folder) {
    if (entry.key == "name") manifest_.name = entry.as_text();
    if (entry.key == "engine") manifest_.engine = parse_engine(entry.as_text(), Failure::setup, entry.place);
    if (entry.key == "packs") read_packs(entry, folder);
    if (entry.key == "slots") read_slots(entry, folder);
    if (entry.key == "languages" && !says_all(entry, manifest_.has_all_languages, languages_stated_)) {
      for (const std::string& name : entry.as_texts()) manifest_.languages.push_back({name, entry.place});
    }
    if (entry.key == "pack_path") {
      for (const std::string& path : entry.as_texts()) {
        if (file_exists(manifest_.pack_path.emplace_back(resolve_path(folder, path)))) continue;
        fail(Failure::setup, entry.place, "there is no folder ", manifest_.pack_path.back(),
             "; paths are relative to the manifest");
      }
    }
    if (std::vector<GivenSetting>* given = find_section(entry.key)) {
      const bool is_word = entry.kind == Node::Kind::text;
      if (is_word && entry.key != "limits")
        fail(Failure::setup, entry.place, "'", entry.key, "' needs 'key: value' pairs");
      flatten(entry, is_word ? "preset" : "", folder, *given);
    }
  }

  const std::string& home_;
  Environment environment_;
  Manifest manifest_;
  std::vector<std::string> chain_;
  bool packs_stated_ = false;
  bool languages_stated_ = false;
};

}  // namespace

Engine parse_engine(std::string_view name, Failure failure, std::string_view place) {
  const auto* found = std::ranges::find(engine_names, name);
  if (found == engine_names.end()) fail(failure, place, "unknown engine '", name, "'; use auto, interpreter or jit");
  return static_cast<Engine>(found - engine_names.begin());
}

bool SlotChoice::may_use(std::string_view pack) const { return !packs || std::ranges::count(*packs, pack) > 0; }

std::string SlotChoice::store_name() const { return store.empty() ? std::string(stem_of(program)) : store; }

SlotChoice Manifest::slot_for(const std::string& path) const {
  for (SlotChoice slot : slots) {
    if (real_path(std::exchange(slot.program, path)) == real_path(path)) return slot;
  }
  return {path};
}

PackChoice& Manifest::choose_pack(const std::string& pack, const std::string& place) {
  const auto choice = std::ranges::find(packs, pack, &PackChoice::name);
  if (choice == packs.end()) return packs.emplace_back(PackChoice{pack, place});
  choice->is_wanted = true;
  return *choice;
}

Manifest load_manifest(const std::string& name, const std::string& home, const std::vector<std::string>& assignments,
                       Environment environment, const Amendment* amendment) {
  ManifestReader reader(home, environment);
  reader.read(name, ".", "mote");
  if (amendment != nullptr) reader.amend(*amendment);
  for (const std::string& assignment : assignments) reader.assign(assignment);
  return std::move(reader).finish();
}

}  // namespace mote
