// The manifest's keys under `gpio`.
#pragma once

#include <map>
#include <span>

#include "hardware.hpp"
#include "mote/pack.h"

namespace mote::gpio {

std::span<const mote_setting> declared_settings();

/// The values below `key`, by the number that follows it. `other` is a word that may stand there too, and is left out.
std::map<int, std::string> settings_by_pin(Host host, const std::string& key, std::string_view other = {});
std::map<int, std::string> settings_by_bus(Host host, const std::string& key);

}  // namespace mote::gpio
