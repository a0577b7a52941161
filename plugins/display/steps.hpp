// The pack's words for scenarios.
#pragma once

#include "mote/cpp/steps.hpp"
#include "panel.hpp"

namespace mote::display {

void offer_steps(scenario::Words& words, Panel& panel);

/// What a person sees now, which is black while the panel is off.
Bitmap appearance_of(Panel& panel);

}  // namespace mote::display
