// Each command returns its exit status, or throws an Error. The number of its operands has been checked.
#pragma once

#include "cli/arguments.hpp"
#include "kernel/runtime/console.hpp"

namespace mote::cli {

int run_program(const Arguments& arguments, Console& console);
int check_programs(const Arguments& arguments, Console& console);
int compile_program(const Arguments& arguments, Console& console);
int disassemble_program(const Arguments& arguments, Console& console);
int list_packs(const Arguments& arguments, Console& console);
int list_builtins(const Arguments& arguments, Console& console);

/// Reads the manifest and finds the packs, and warns of any that had to be left out.
Setup prepare(const Arguments& arguments, Console& console);

}  // namespace mote::cli
