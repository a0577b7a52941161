// Messages to the service manager, as sd_notify(3) describes them. Without one they go nowhere.
#pragma once

#include "kernel/runtime/runtime.hpp"

namespace mote::systemd {

void notify(std::string_view message);
/// Feeds the watchdog from the runtime's loop, so that it bites if the loop hangs.
void feed_watchdog(Runtime& runtime);

}  // namespace mote::systemd
