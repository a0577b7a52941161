// Each command returns its exit status, or throws an Error. The number of its operands has been checked.
#pragma once

#include "cli/frame.hpp"

namespace mote::cli {

int run_program(const Arguments& arguments, Console& console);
int run_shell(const Arguments& arguments, Console& console);
int serve(const Arguments& arguments, Console& console);
int send_command(const Arguments& arguments, Console& console);
int do_command(const Arguments& arguments, Console& console);
int check_programs(const Arguments& arguments, Console& console);
int compile_program(const Arguments& arguments, Console& console);
int list_packs(const Arguments& arguments, Console& console);

}  // namespace mote::cli
