// Works out changes. Each function finds what it can before anything is stopped, and throws an Error.
#pragma once

#include "kernel/control/changes.hpp"

namespace mote {

/// Compiles or reads a slot's program. The Error holds the compiler's messages, and warnings go to the console.
SharedImage build_program(Compilers& compilers, Console& console, const std::string& path,
                          std::vector<std::string>* includes = nullptr);

/// Starts the program afresh from its file.
Change plan_run(Runtime& runtime, SlotNumber number, const SlotDefinition& definition,
                std::vector<std::string>* includes = nullptr);

Change plan_pack_load(Runtime& runtime, const std::string& name);
Change plan_pack_unload(Runtime& runtime, const std::string& name);
Change plan_pack_reload(Runtime& runtime, const std::string& name);

/// Reads the manifest again, and changes what differs.
Change plan_manifest_reload(Runtime& runtime);
/// Throws an Error if the manifest has too many slots, or the file of one is missing.
void check_slots(const Manifest& manifest);

/// "slot 2" and "pack net", for those that keep the pack loaded.
std::vector<std::string> users_of(Runtime& runtime, const std::string& pack);

}  // namespace mote
