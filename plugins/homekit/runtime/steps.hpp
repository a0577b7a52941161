// The word `homekit` in scenarios, which acts as a controller.
#pragma once

#include "model/bridge.hpp"
#include "mote/cpp/steps.hpp"

namespace mote::homekit {

void offer_steps(scenario::Words& words, Bridge& bridge);

}  // namespace mote::homekit
