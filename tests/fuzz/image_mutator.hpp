#pragma once

#include "kernel/bytecode/image.hpp"

namespace mote::fuzz {

/// Changes a verified image. The result mostly verifies too, and holds code that no compiler would emit.
Image mutate(Image image, unsigned seed);

}  // namespace mote::fuzz
