// The word `meter` of scenarios.
#pragma once

#include "driver/driver.hpp"
#include "mote/cpp/steps.hpp"

namespace mote::sml {

void offer_steps(scenario::Words& words, Driver& driver);

}  // namespace mote::sml
