// Matter handles bytes as the other pack for smart homes does.
#pragma once

#include "pairing/bytes.hpp"

namespace mote::matter {

using namespace pairing;

/// It has the form, but is too large or too small.
struct OutOfRange : Malformed {
  using Malformed::Malformed;
};

}  // namespace mote::matter
