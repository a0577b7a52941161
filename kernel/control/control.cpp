#include "kernel/control/control.hpp"

#include "kernel/base/error.hpp"
#include "kernel/base/json.hpp"
#include "kernel/control/plans.hpp"
#include "kernel/control/queries.hpp"

namespace mote {
namespace {

constexpr Time longest_turn = 100'000;

std::string_view reason_in(std::string_view problem) {
  constexpr std::string_view general = "mote: error: ";
  return problem.starts_with(general) ? problem.substr(general.size()) : problem;
}

}  // namespace

Control::Control(Runtime& runtime) : runtime_(runtime) {
  add("TinyC", &Control::show);
  add("TinyCRun", &Control::run);
  add("TinyCLoad", &Control::run);
  add("TinyCStop", &Control::stop);
  add("TinyCReset", &Control::stop);
  add("TinyCAuto", &Control::set_autoexec);
  add("TinyCExec", &Control::set_turn_length);
  add("TinyCInfo", &Control::set_info);
  add("Packs", &Control::list_packs);
  add("PackLoad", &Control::change_pack<plan_pack_load>, true);
  add("PackUnload", &Control::change_pack<plan_pack_unload>, true);
  add("PackReload", &Control::change_pack<plan_pack_reload>, true);
}

void Control::add(const char* name, void (Control::*handler)(const Command&, const char*), bool is_for_owner) {
  runtime_.commands().add({.pack = this}, name, 0, [this, name, handler, is_for_owner](const Command& command) {
    try {
      if (is_for_owner && command.origin != Command::Origin::owner)
        fail(Failure::usage, "mote", "only the control socket and standard input may give this command");
      if (command.index.value_or(1) != 1)
        fail(Failure::usage, "mote", name, " takes no index; a slot's number follows a blank");
      (this->*handler)(command, name);
    } catch (const Error& error) {
      runtime_.commands().refuse(command.id, reason_in(error.what()));
    }
  });
}

void Control::reply(const Command& command, const char* name, std::string value) {
  runtime_.commands().reply(command.id, json::object({{name, std::move(value)}}));
}

void Control::change(const Command& command, const char* name, std::function<Change()> plan,
                     std::function<void()> after) {
  changes_.request(std::move(plan), [this, command, name, after = std::move(after)](const std::string& problem) {
    if (!problem.empty()) return runtime_.commands().refuse(command.id, reason_in(problem));
    try {
      if (after) after();
    } catch (const Error& error) {
      runtime_.console().message(error.what());
    }
    reply(command, name, json::text("Done"));
  });
}

// Starting

void Control::start_slots() {
  is_daemon_ = true;
  add("ManifestReload", &Control::reload, true);
  const std::vector<SlotChoice>& slots = runtime_.setup().manifest.slots;
  for (SlotNumber number = 0; number < slots.size(); ++number) start_slot(number, {slots[number], slots[number]});

  SlotFile file;
  try {
    file = SlotFile::read(programs_folder_);
  } catch (const Error& error) {
    // A program can spoil the file, and must not keep the daemon from starting.
    runtime_.console().message(error.what());
  }
  shows_info_ = file.shows_info;
  for (const auto& [number, line] : file.lines) {
    const auto path = find_in_programs_folder(programs_folder_, line.program);
    if (path && number >= slots.size()) {
      start_slot(number, {{.program = *path, .autoexec = line.autoexec}});
    } else {
      runtime_.log(MOTE_LOG_WARNING,
                   concat(line.program,
                          " is left out: ", path ? concat("the manifest has slot ", number) : "there is no such file"),
                   programs_folder_ + "/tinyc.cfg");
    }
  }
}

void Control::start_slot(SlotNumber number, const SlotDefinition& definition) {
  SlotEntry& entry = runtime_.slots().define(number, definition);
  if (!definition.choice.autoexec) return;
  try {
    runtime_.slots().start(number, definition,
                           build_program(runtime_.compilers(), runtime_.console(), definition.choice.program));
  } catch (const Error& error) {
    runtime_.console().message(entry.last_fault = error.what());
  }
}

/// Programs can write the file too, so it is read each time, and names nothing outside their folder.
void Control::record(SlotNumber number, bool autoexec) {
  const SlotDefinition& definition = require_slot(number).definition;
  if (!is_daemon_ || definition.in_manifest) return;
  SlotFile file = SlotFile::read(programs_folder_);
  const std::string& program = definition.choice.program;
  if (program.starts_with(programs_folder_ + '/')) {
    file.lines[number] = {program.substr(programs_folder_.size()), autoexec};
  } else if (file.lines.erase(number) == 0) {
    return;
  }
  file.write(programs_folder_);
}

// Slots

Control::Target Control::target_of(std::string_view payload) const {
  const std::string_view first = payload.substr(0, payload.find_first_of(" \t"));
  const auto number = parse_integer(first);
  if (!number) return {0, std::string(payload)};
  const std::int64_t limit = runtime_.setup().manifest.limits.number("slots");
  if (*number < 0 || *number >= limit) fail(Failure::usage, "mote", "the slots are 0 to ", limit - 1);
  return {static_cast<SlotNumber>(*number), std::string(trim(payload.substr(first.size())))};
}

SlotEntry& Control::require_slot(SlotNumber number) {
  SlotEntry* entry = runtime_.slots().find(number);
  if (entry == nullptr)
    fail(Failure::usage, "mote", "slot ", number, " has no program; load one with 'TinyCRun ", number, " /FILE'");
  return *entry;
}

std::string Control::find_program(const Command& command, const std::string& name) {
  if (auto path = find_in_programs_folder(programs_folder_, name)) return std::move(*path);
  if (command.origin == Command::Origin::owner) {
    for (const std::string& path : {resolve_path(folder_of(runtime_.setup().options.manifest), name), name}) {
      if (file_exists(path)) return absolute_path(path);
    }
  }
  fail(Failure::usage, "mote", "there is no file ", name, " in ", programs_folder_,
       command.origin == Command::Origin::owner ? ", nor beside the manifest" : "");
}

SlotDefinition Control::definition_for(const Command& command, const Target& target) {
  if (target.rest.empty()) return require_slot(target.number).definition;
  // What a slot may use stays with its number, but the store that it names belongs to its program.
  const SlotEntry* entry = runtime_.slots().find(target.number);
  SlotDefinition definition = entry != nullptr ? entry->definition : SlotDefinition{};
  definition.choice.program = find_program(command, target.rest);
  const bool is_own =
      definition.in_manifest && real_path(definition.in_manifest->program) == real_path(definition.choice.program);
  if (!definition.in_manifest && !definition.choice.program.starts_with(programs_folder_ + '/'))
    definition.choice.autoexec = false;
  definition.choice.store = is_own ? definition.in_manifest->store : "";
  return definition;
}

void Control::show(const Command& command, const char* name) {
  if (command.payload.empty()) return reply(command, name, describe_slots(runtime_));
  if (!command.payload.starts_with('?'))
    fail(Failure::usage, "mote", "write 'TinyC' alone, or a query such as 'TinyC ?0f;1i'");
  const std::string_view query = trim(std::string_view(command.payload).substr(1));
  const Target target = query.find(' ') != std::string_view::npos ? target_of(query) : Target{0, std::string(query)};
  const SlotEntry& entry = require_slot(target.number);
  if (!entry.slot) fail(Failure::usage, "mote", "slot ", target.number, " has not run");
  reply(command, name, query_globals(*entry.slot, target.rest));
}

void Control::run(const Command& command, const char* name) {
  const Target target = target_of(command.payload);
  const auto plan = [this, command, target] {
    Change planned = plan_run(runtime_, target.number, definition_for(command, target));
    if (command.name == "TINYCLOAD") planned.slots[target.number].image = nullptr;
    return planned;
  };
  change(command, name, plan, [this, target] {
    if (!target.rest.empty()) record(target.number, require_slot(target.number).definition.choice.autoexec);
  });
}

void Control::stop(const Command& command, const char* name) {
  const Target target = target_of(command.payload);
  if (!target.rest.empty()) fail(Failure::usage, "mote", name, " takes the number of a slot");
  change(command, name, [this, number = target.number, forgets = command.name == "TINYCRESET"] {
    Change change;
    change.slots[number] = {.definition = require_slot(number).definition, .forgets = forgets};
    return change;
  });
}

void Control::set_autoexec(const Command& command, const char* name) {
  const Target target = target_of(command.payload);
  SlotDefinition& definition = require_slot(target.number).definition;
  if (!target.rest.empty()) {
    const std::int32_t value = Command{.payload = target.rest}.number().value_or(-1);
    if (value < 0 || value > 1) fail(Failure::usage, "mote", name, " takes a slot, and 0 or 1");
    if (!is_daemon_ || definition.in_manifest || !definition.choice.program.starts_with(programs_folder_ + '/')) {
      fail(Failure::usage, "mote", "a daemon remembers only the programs in ", programs_folder_,
           "; for others, set 'autoexec' in the manifest");
    }
    record(target.number, value == 1);
    definition.choice.autoexec = value == 1;
  }
  reply(command, name, definition.choice.autoexec ? "1" : "0");
}

/// A chip takes about a microsecond for an instruction, so its instructions in a tick are the microseconds of a turn.
void Control::set_turn_length(const Command& command, const char* name) {
  if (const auto length = command.number(); length > 0 && length <= longest_turn) runtime_.set_turn_length(*length);
  reply(command, name, concat(runtime_.turn_length()));
}

void Control::set_info(const Command& command, const char* name) {
  if (const auto value = command.number(); value >= 0 && value <= 2)
    shows_info_ = value == 2 ? !shows_info_ : value == 1;
  if (is_daemon_ && command.number()) {
    SlotFile file = SlotFile::read(programs_folder_);
    if (std::exchange(file.shows_info, shows_info_) != shows_info_) file.write(programs_folder_);
  }
  reply(command, name, shows_info_ ? "1" : "0");
}

// Packs and the manifest

void Control::list_packs(const Command& command, const char* name) { reply(command, name, describe_packs(runtime_)); }

template <Change (*Plan)(Runtime&, const std::string&)>
void Control::change_pack(const Command& command, const char* name) {
  if (command.payload.empty()) fail(Failure::usage, "mote", name, " takes the name of a pack");
  change(command, name, [this, pack = command.payload] { return Plan(runtime_, pack); });
}

void Control::reload(const Command& command, const char* name) {
  change(command, name, [this] { return plan_manifest_reload(runtime_); });
}

void Control::reload_manifest(const Changes::Done& done) {
  changes_.request([this] { return plan_manifest_reload(runtime_); }, done);
}

}  // namespace mote
