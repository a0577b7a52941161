// The words `ble` and `central` of scenarios.
#pragma once

#include "mote/cpp/steps.hpp"
#include "sim/air.hpp"

namespace mote::ble {

/// Without a simulated radio they are mistakes.
void offer_steps(scenario::Words& words, Air* air);

}  // namespace mote::ble
