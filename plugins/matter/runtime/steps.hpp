// The word `matter` of scenarios, which acts as a controller that needs no network.
#pragma once

#include "model/node.hpp"
#include "mote/cpp/steps.hpp"

namespace mote::matter {

void offer_steps(scenario::Words& words, Node& node);

}  // namespace mote::matter
