#include "kernel/control/plans.hpp"

#include "kernel/base/error.hpp"
#include "kernel/runtime/imports.hpp"

namespace mote {
namespace {

/// Tries out what a change will need under its setup.
class Rehearsal {
 public:
  Rehearsal(Runtime& runtime, const Change& change)
      : runtime_(runtime),
        change_(change),
        setup_(change.setup ? *change.setup : runtime.setup()),
        compilers_(setup_, runtime.console()) {
    for (const std::string& name : change.packs_to_open) open_all({setup_.catalogue.find(name)});
  }

  SharedImage build(const SlotChoice& slot, std::vector<std::string>* includes = nullptr) {
    return checked(build_program(compilers_, runtime_.console(), slot.program, includes), slot);
  }

  /// A pack's constants and signatures may have changed, so source is compiled again. But an edit that is half done
  /// does not stand in the way.
  SharedImage rebuild(const SlotEntry& entry) {
    try {
      return build(entry.definition.choice);
    } catch (const Error& error) {
      SharedImage image = checked(entry.image(), entry.definition.choice);
      runtime_.log(MOTE_LOG_WARNING,
                   concat("the slot keeps the program as it was loaded, because of this:\n", error.what()),
                   entry.definition.choice.program);
      return image;
    }
  }

 private:
  SharedImage checked(SharedImage image, const SlotChoice& slot) {
    check_memory(*image, setup_.manifest, slot.program);
    open_all(needed_packs(*image, setup_, slot, slot.program));
    for (const Import& import : image->imports)
      bind_import(import, library(*setup_.catalogue.find(import.pack)), slot.program);
    return image;
  }

  void open_all(const std::vector<const CataloguedPack*>& packs) {
    std::vector<const CataloguedPack*> order;
    for (const CataloguedPack* pack : packs) setup_.catalogue.add_with_requirements(*pack, order);
    for (const CataloguedPack* pack : order) library(*pack);
  }

  const PackLibrary& library(const CataloguedPack& pack) {
    const std::string& name = pack.index.name;
    const LoadedPack* loaded = runtime_.packs().find(name);
    if (loaded != nullptr && !change_.packs_to_close.contains(name)) return loaded->library;
    if (!opened_.contains(name)) opened_.emplace(name, pack.index.open(Opening::copied));
    return opened_.at(name);
  }

  Runtime& runtime_;
  const Change& change_;
  const Setup& setup_;
  Compilers compilers_;
  std::map<std::string, PackLibrary> opened_;
};

Rescan keeping_all_but(Runtime& runtime, const std::string& fresh) {
  Rescan rescan{{}, fresh};
  for (const LoadedPack& pack : runtime.packs().loaded()) {
    if (pack.name() != fresh) rescan.kept.push_back(pack.entry.index);
  }
  return rescan;
}

/// Extends the packs to close by those that require them, and opens again the ones that the new setup has.
void include_dependents(Runtime& runtime, Change& change) {
  for (const LoadedPack& pack : runtime.packs().loaded()) {
    const auto is_closed = [&](const std::string& name) { return change.packs_to_close.contains(name); };
    if (std::ranges::any_of(pack.entry.index.required, is_closed)) change.packs_to_close.insert(pack.name());
    if (is_closed(pack.name()) && change.setup->catalogue.is_enabled(pack.name()))
      change.packs_to_open.push_back(pack.name());
  }
}

/// A slot that waits for its restart counts too.
bool uses(const SlotEntry& entry, const std::string& pack) {
  if (entry.is_running()) return entry.slot->uses(pack);
  return entry.is_active() && std::ranges::count(entry.image()->imports, pack, &Import::pack) > 0;
}

bool uses_closed_pack(const SlotEntry& entry, const Change& change) {
  return std::ranges::any_of(change.packs_to_close, [&](const std::string& name) { return uses(entry, name); });
}

const LoadedPack& require_loaded(Runtime& runtime, const std::string& name) {
  if (const LoadedPack* pack = runtime.packs().find(name)) return *pack;
  NearestName nearest(name);
  for (const LoadedPack& pack : runtime.packs().loaded()) nearest.consider(pack.name());
  fail(Failure::setup, "mote", "the pack '", name, "' is not loaded", nearest.hint());
}

void plan_pack_differences(Runtime& runtime, Change& change) {
  const Setup& old = runtime.setup();
  const Setup& next = *change.setup;
  for (const LoadedPack& pack : runtime.packs().loaded()) {
    const CataloguedPack* entry = next.catalogue.find(pack.name());
    const bool is_same = entry != nullptr && entry->is_enabled && entry->index.folder == pack.entry.index.folder &&
                         entry->settings == pack.entry.settings;
    if (!is_same || next.manifest.limits != old.manifest.limits) change.packs_to_close.insert(pack.name());
  }
  include_dependents(runtime, change);
  for (const CataloguedPack& pack : next.catalogue.packs()) {
    const std::string& name = pack.index.name;
    const CataloguedPack* before = old.catalogue.find(name);
    const bool was_started = before != nullptr && before->starts;
    if (pack.starts && !was_started) change.packs_to_open.push_back(name);
    if (pack.starts || !was_started || runtime.packs().find(name) == nullptr || !users_of(runtime, name).empty())
      continue;
    change.packs_to_close.insert(name);
    std::erase(change.packs_to_open, name);
  }
}

/// What commands have done to a slot stays, unless the manifest now says otherwise about its program.
void plan_manifest_slot(Change& change, Rehearsal& rehearsal, SlotNumber number, SlotEntry* entry) {
  const SlotChoice& choice = change.setup->manifest.slots[number];
  const SlotChoice* old = entry != nullptr && entry->definition.in_manifest ? &*entry->definition.in_manifest : nullptr;
  if (old == nullptr || old->program != choice.program || old->store != choice.store || old->packs != choice.packs) {
    const bool runs = choice.autoexec || (old != nullptr && entry->is_active());
    change.slots[number] = {SlotDefinition{choice, choice}, runs ? rehearsal.build(choice) : nullptr,
                            old == nullptr || old->program != choice.program};
    return;
  }
  SlotDefinition& definition = change.definitions[number] = {entry->definition.choice, choice};
  definition.choice.autoexec = choice.autoexec;
  definition.choice.restart_delay = choice.restart_delay;
  const bool has_failed = !entry->slot && !entry->last_fault.empty();
  if (!choice.autoexec || entry->is_active() || (old->autoexec && !has_failed)) return;
  try {
    change.slots[number] = {definition, rehearsal.build(definition.choice)};
  } catch (const Error&) {
    // A program that is still broken is no fault of this change.
    if (!old->autoexec) throw;
  }
}

}  // namespace

SharedImage build_program(Compilers& compilers, Console& console, const std::string& path,
                          std::vector<std::string>* includes) {
  std::vector<std::string> errors;
  const auto report = [&](const mote_diagnostic& diagnostic) {
    diagnostic.severity == MOTE_WARNING ? console.message(render(diagnostic)) : errors.push_back(render(diagnostic));
  };
  auto program = compilers.build({.path = path, .report = report, .includes = includes});
  if (!program) throw Error(Failure::program, join(errors, "\n"));
  return std::move(program->image);
}

std::vector<std::string> users_of(Runtime& runtime, const std::string& pack) {
  std::vector<std::string> users;
  for (const auto& [number, entry] : runtime.slots().entries()) {
    if (uses(entry, pack))
      users.push_back(concat("slot ", number, " (", name_of(entry.definition.choice.program), ')'));
  }
  for (const LoadedPack& other : runtime.packs().loaded()) {
    if (std::ranges::count(other.entry.index.required, pack) > 0) users.push_back("pack " + other.name());
  }
  return users;
}

Change plan_run(Runtime& runtime, SlotNumber number, const SlotDefinition& definition,
                std::vector<std::string>* includes) {
  Change change;
  const SlotEntry* entry = runtime.slots().find(number);
  SharedImage image = Rehearsal(runtime, change).build(definition.choice, includes);
  for (const auto& [other, rival] : runtime.slots().entries()) {
    if (other == number || !rival.is_running() || rival.slot->name() != definition.choice.store_name()) continue;
    if (!has_persistent_globals(*image) || !has_persistent_globals(*rival.image())) continue;
    fail(Failure::setup, definition.choice.program, "its persistent variables are in use by slot ", other,
         "; stop that one, or rename this program");
  }
  change.slots[number] = {definition, std::move(image),
                          entry != nullptr && entry->definition.choice.program != definition.choice.program};
  return change;
}

Change plan_pack_load(Runtime& runtime, const std::string& name) {
  Options options = runtime.setup().options;
  if (std::ranges::count(options.added_packs, name) == 0) options.added_packs.push_back(name);
  const Rescan rescan = keeping_all_but(runtime, runtime.packs().find(name) == nullptr ? name : "");
  return {.setup = std::make_shared<Setup>(std::move(options), runtime.setup().manifest, &rescan),
          .packs_to_open = {name}};
}

Change plan_pack_unload(Runtime& runtime, const std::string& name) {
  require_loaded(runtime, name);
  if (const auto users = users_of(runtime, name); !users.empty()) {
    fail(Failure::setup, "mote", "the pack '", name, "' is in use by ", join(users, ", "),
         "; stop or unload that first");
  }
  Options options = runtime.setup().options;
  std::erase(options.added_packs, name);
  const Rescan rescan = keeping_all_but(runtime, "");
  Change change{.setup = std::make_shared<Setup>(std::move(options), runtime.setup().manifest, &rescan),
                .packs_to_close = {name}};
  // Those that came only with it go with it, unless something else has come to use them.
  for (auto pack = runtime.packs().loaded().rbegin(); pack != runtime.packs().loaded().rend(); ++pack) {
    const auto is_leaving = [&](const std::string& user) {
      return user.starts_with("pack ") && change.packs_to_close.contains(user.substr(5));
    };
    if (!change.setup->catalogue.is_enabled(pack->name()) &&
        std::ranges::all_of(users_of(runtime, pack->name()), is_leaving)) {
      change.packs_to_close.insert(pack->name());
    }
  }
  return change;
}

Change plan_pack_reload(Runtime& runtime, const std::string& name) {
  if (runtime.packs().find(name) == nullptr) return plan_pack_load(runtime, name);
  const Rescan rescan = keeping_all_but(runtime, name);
  Change change{.setup = std::make_shared<Setup>(runtime.setup().options, runtime.setup().manifest, &rescan),
                .packs_to_close = {name}};
  if (!change.setup->catalogue.is_enabled(name)) {
    fail(Failure::setup, "mote", "the pack '", name, "' is no longer in its folder, or is broken. ",
         join(change.setup->catalogue.warnings(), "; "));
  }
  include_dependents(runtime, change);
  Rehearsal rehearsal(runtime, change);
  for (const auto& [number, entry] : runtime.slots().entries()) {
    if (uses_closed_pack(entry, change)) change.slots[number] = {entry.definition, rehearsal.rebuild(entry)};
  }
  return change;
}

void check_slots(const Manifest& manifest) {
  if (const std::int64_t limit = manifest.limits.number("slots"); limit >= 0 && std::ssize(manifest.slots) > limit) {
    fail(Failure::setup, manifest.slot_programs[limit].place, "there is no slot ", limit, "; raise limits.slots");
  }
  for (const Mention& program : manifest.slot_programs) {
    if (file_exists(program.name)) continue;
    NearestName nearest(name_of(program.name));
    for (const std::string& file : list_folder(folder_of(program.name))) nearest.consider(file);
    fail(Failure::setup, program.place, "there is no file ", program.name,
         nearest.best().empty() ? "; paths are relative to the manifest" : nearest.hint());
  }
}

Change plan_manifest_reload(Runtime& runtime) {
  const Rescan rescan = keeping_all_but(runtime, "");
  Change change{.setup = std::make_shared<Setup>(runtime.setup().options, &rescan)};
  const Manifest& old = runtime.setup().manifest;
  const Manifest& next = change.setup->manifest;
  check_slots(next);
  plan_pack_differences(runtime, change);

  Rehearsal rehearsal(runtime, change);
  for (SlotNumber number = 0; number < next.slots.size(); ++number) {
    plan_manifest_slot(change, rehearsal, number, runtime.slots().find(number));
  }
  const bool restarts_all = next.limits != old.limits || next.persist != old.persist;
  for (const auto& [number, entry] : runtime.slots().entries()) {
    if (entry.definition.in_manifest && number >= next.slots.size()) change.slots[number] = {};
    if (change.slots.contains(number) || !(uses_closed_pack(entry, change) || (restarts_all && entry.is_running())))
      continue;
    const auto redefined = change.definitions.find(number);
    change.slots[number] = {redefined != change.definitions.end() ? redefined->second : entry.definition,
                            rehearsal.rebuild(entry)};
  }
  return change;
}

}  // namespace mote
