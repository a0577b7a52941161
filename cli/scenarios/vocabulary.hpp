// Finds who offers the words of a scenario.
#pragma once

#include "cli/scenarios/observations.hpp"

namespace mote::cli {

// These load the pack that has the node's key, and throw an Error if there is none.
const mote_step_kind& find_stimulus(Runtime& runtime, const Node& node);
const mote_step_kind& find_expectation(Runtime& runtime, const Observations& observations, const Node& node);

}  // namespace mote::cli
