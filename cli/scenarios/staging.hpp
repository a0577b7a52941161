// From a scenario and the command line to the set-up, the programs and the files that it is played with.
#pragma once

#include "cli/frame.hpp"
#include "cli/scenarios/player.hpp"

namespace mote::cli {

// Each of these throws an Error.

/// `options` are the command line's, which win over the scenario's keys.
std::shared_ptr<const Setup> set_up(const Scenario& scenario, Options options, bool has_own_manifest, Console& console);

/// Those that it names; else the one that it is named after; else the manifest's with autoexec.
std::vector<SlotChoice> find_programs(const Scenario& scenario, const Setup& setup, Console& console);
std::vector<Subject> compile(const std::vector<SlotChoice>& programs, const Setup& setup, Console& console);

/// Leaves files that are there as they are.
void write_files(const Scenario& scenario, const std::string& data_folder);

}  // namespace mote::cli
