// The manifest's keys under `net`.
#pragma once

#include "mote/pack.hpp"

namespace mote::net {

std::span<const mote_setting> declared_settings();

}  // namespace mote::net
