#pragma once

#include "kernel/runtime/packs.hpp"

namespace mote {

/// Offers the services in abi/mote/services that are the runtime's own: slots, tasks and compilers.
void offer_runtime_services(Packs& packs);

}  // namespace mote
