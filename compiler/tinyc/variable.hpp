#pragma once

#include "compiler/tinyc/token.hpp"
#include "compiler/tinyc/types.hpp"
#include "mote/host.h"

namespace mote::tinyc {

/// The global that some memory belongs to, if a write to it must do more than store.
struct Owner {
  std::uint32_t global = 0;
  bool is_watched = false;
  bool is_shared = false;

  // NOLINTNEXTLINE: clang-tidy 14 objects to the code that is generated for this.
  auto operator<=>(const Owner&) const = default;
};

/// What a name stands for.
struct Variable {
  enum class Storage : std::uint8_t {
    constant,   // `index` is its value
    local,      // a number in the IR's local `index`
    frame,      // memory in that local
    reference,  // wherever that local points to
    global,
  };

  const Type* type = nullptr;  // null if its declaration had an error
  Storage storage = Storage::local;
  std::uint32_t index = 0;
  Position position{};
  Owner owner{};
  bool is_from_for = false;
};

}  // namespace mote::tinyc
