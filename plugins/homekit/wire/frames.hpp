// A verified session's stream: frames of a length in two bytes, up to 1024 encrypted bytes, and their tag.
#pragma once

#include "wire/octets.hpp"

namespace mote::homekit {

/// For one direction.
class Frames {
 public:
  explicit Frames(Octets key) : key_(std::move(key)) {}

  Octets wrap(View plain);
  /// Takes the whole frames off the start of `received`, and gives their content. Throws Malformed.
  Octets unwrap(Octets& received);

 private:
  Octets key_;
  std::uint64_t count_ = 0;
};

}  // namespace mote::homekit
