// What the pack adds to scenarios. docs/testing.md describes each word.
#pragma once

#include "mote/cpp/steps.hpp"
#include "net.hpp"

namespace mote::net {

void offer_steps(scenario::Words& words, Net& net);
void offer_mqtt_steps(scenario::Words& words, Client& client);

}  // namespace mote::net
