#pragma once

#include "hardware.hpp"

namespace mote::gpio {

/// It checks its settings, and opens each device when that is first used.
std::unique_ptr<Backend> make_linux_backend(Host host);

}  // namespace mote::gpio
