#pragma once

#include "kernel/runtime/packs.hpp"

namespace mote {

/// The runtime's side of abi/mote/host.h, for one pack.
mote_host make_host_table(LoadedPack& pack);

}  // namespace mote
