#include "cli/scenarios/staging.hpp"

#include "kernel/base/error.hpp"
#include "kernel/control/plans.hpp"

namespace mote::cli {

std::shared_ptr<const Setup> set_up(const Scenario& scenario, Options options, bool has_own_manifest,
                                    Console& console) {
  if (scenario.manifest && !has_own_manifest) {
    options.manifest = scenario.manifest->name;
    if (!suffix_of(options.manifest).empty() && !file_exists(options.manifest))
      fail(Failure::setup, scenario.manifest->place, "there is no manifest ", options.manifest,
           "; paths are relative to the scenario");
  }
  options.defines.insert(options.defines.begin(), scenario.defines.begin(), scenario.defines.end());
  if (!options.start_time) options.start_time = scenario.start;
  // A test gives the same result on any day.
  if (!options.start_time && options.is_sealed) options.start_time = parse_local_time("2026-01-15T12:00:00");
  Manifest manifest =
      load_manifest(options.manifest, options.home, options.assignments, options.environment, &scenario.amendment);
  auto setup = std::make_shared<const Setup>(std::move(options), std::move(manifest), nullptr);
  for (const std::string& warning : setup->catalogue.warnings()) console.message("mote: warning: " + warning);
  return setup;
}

std::vector<SlotChoice> find_programs(const Scenario& scenario, const Setup& setup, Console& console) {
  std::vector<SlotChoice> programs;
  for (const auto& [path, place] : scenario.programs) {
    if (!file_exists(path))
      fail(Failure::setup, place, "there is no program ", path, "; paths are relative to the scenario");
    programs.push_back(setup.manifest.slot_for(path));
  }
  if (!programs.empty()) return programs;

  const std::string_view name = name_of(scenario.path);
  const std::string stem = resolve_path(scenario.folder, name.substr(0, name.find('.')));
  const Compilers compilers(setup, console);
  for (const Compilers::Language& language : compilers.languages()) {
    if (file_exists(stem + language.suffix)) return {setup.manifest.slot_for(stem + language.suffix)};
  }
  std::ranges::copy_if(setup.manifest.slots, std::back_inserter(programs), &SlotChoice::autoexec);
  if (programs.empty())
    fail(Failure::setup, scenario.path + ":1:1", "the scenario names no 'program', and there is none called ",
         name_of(stem), " beside it");
  return programs;
}

std::vector<Subject> compile(const std::vector<SlotChoice>& programs, const Setup& setup, Console& console) {
  Compilers compilers(setup, console);
  std::vector<Subject> subjects;
  subjects.reserve(programs.size());
  for (const SlotChoice& choice : programs)
    subjects.push_back({choice, build_program(compilers, console, choice.program)});
  return subjects;
}

void write_files(const Scenario& scenario, const std::string& data_folder) {
  for (const auto& [name, content] : scenario.files) {
    const std::string path = concat(data_folder, "/fs/", name);
    try {
      make_folders(folder_of(path));
      if (!file_exists(path)) replace_file(path, content);
    } catch (const FileError& problem) {
      fail(Failure::setup, scenario.path, "cannot write the file ", name, ": ", problem.what());
    }
  }
}

}  // namespace mote::cli
