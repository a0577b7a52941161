// HomeKit handles bytes as the other pack for smart homes does.
#pragma once

#include "pairing/bytes.hpp"

namespace mote::homekit {

using namespace pairing;

}  // namespace mote::homekit
