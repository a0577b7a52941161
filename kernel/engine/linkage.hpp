#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernel/bytecode/signature.hpp"
#include "mote/builtin.h"

namespace mote::engine {

/// Where a slot has put an image's data, and what it has bound the image's imports to.
struct Linkage {
  struct Builtin {
    mote_function function = nullptr;
    std::uint32_t flags = 0;
    mote_call call{};     // all but the arguments
    Signature signature;  // which accepts the import's type
  };

  std::byte* memory = nullptr;
  std::int32_t constants = 0;         // an offset into `memory`
  std::vector<std::int32_t> globals;  // likewise
  std::vector<Builtin> builtins;
};

struct LoweringOptions {
  bool fuses = true;
  bool inlines = true;
};

}  // namespace mote::engine
