// The words `microphone`, `speaker`, `played` and `said` for scenarios.
#pragma once

#include "room.hpp"
#include "speaker.hpp"

namespace mote::audio {

/// They are on offer while the result lives. Without a room, those that need the simulation are refused.
std::shared_ptr<void> offer_words(Host host, Room* room, Speaker& speaker);

}  // namespace mote::audio
