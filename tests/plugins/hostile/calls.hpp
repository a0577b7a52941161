// Makes a program of random calls of a pack's builtins, with whatever arguments their signatures allow.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "kernel/bytecode/image.hpp"
#include "kernel/setup/catalogue.hpp"

namespace mote::hostile {

struct Calls {
  /// Its function 0 does nothing, and each further one makes a call.
  Image image;
  std::vector<std::string> contents;      // of each global, to begin with. The rest of it is a fence.
  std::vector<std::string> descriptions;  // of each function
};

Calls make_calls(const PackIndex& pack, std::size_t count, std::uint32_t seed);

}  // namespace mote::hostile
