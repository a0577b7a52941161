// `mote run --scenario` and `mote test`. Each returns its exit status, or throws an Error.
#pragma once

#include "cli/frame.hpp"

namespace mote::cli {

int run_scenario(const Arguments& arguments, Console& console);
int test_scenarios(const Arguments& arguments, Console& console);

}  // namespace mote::cli
