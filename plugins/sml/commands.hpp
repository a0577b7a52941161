// Sensor53 and Meters.
#pragma once

#include "driver/driver.hpp"
#include "mote/cpp/commands.hpp"

namespace mote::sml {

std::list<AddedCommand> add_commands(Driver& driver);

}  // namespace mote::sml
