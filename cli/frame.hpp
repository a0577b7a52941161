// What the mote command and its tools both do around a command.
#pragma once

#include <functional>

#include "cli/arguments.hpp"
#include "kernel/base/files.hpp"
#include "kernel/runtime/console.hpp"

namespace mote::cli {

/// Beside bin/ and lib/ of an assembled build: its manifest, which is the default there.
inline constexpr const char* assembled_manifest = "mote.yaml";

/// Parses the arguments, runs the command, and turns what it throws into a message and an exit status. `own_folder` is
/// where this program lies in an installation.
int run_main(std::span<char* const> words, std::string_view own_folder,
             const std::function<int(Arguments, Console&)>& command);

/// Turns the signals that end a run into a descriptor. Threads that packs start later inherit the mask.
Descriptor catch_signals(bool is_daemon);

/// The folder that holds bin/ and lib/.
std::string root_of(const Options& options);
/// With the manifest that the command's operand names, if it has one.
Options options_with_operand(const Arguments& arguments);
/// Reads the manifest and finds the packs, and warns of any that had to be left out.
std::shared_ptr<const Setup> prepare(const Options& options, Console& console);

}  // namespace mote::cli
