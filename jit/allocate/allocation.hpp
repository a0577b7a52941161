// Gives each value one place for all its life: a register, or else a slot of the context.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "jit/graph/graph.hpp"

namespace mote::jit {

struct Place {
  enum Kind : std::uint8_t {
    fixed,  // the node of this number, which belongs to no block
    in_register,
    in_slot,
  };

  Kind kind = fixed;
  Type type = Type::none;
  std::uint32_t number = 0;

  bool operator==(const Place& other) const {
    return kind == other.kind && number == other.number &&
           (kind != in_register || (type == Type::real) == (other.type == Type::real));
  }
};

/// The numbers of a processor's registers.
struct Registers {
  std::span<const std::uint8_t> integers;   // that C functions may change
  std::span<const std::uint8_t> preserved;  // that they keep
  std::span<const std::uint8_t> reals;      // all of which they may change
  std::uint8_t memory;
  std::uint8_t frame;
  std::uint8_t context;
  std::uint8_t fuel;
};

/// The slots from this one on hold no values. They serve moves, and keep registers across a call of C.
inline constexpr std::uint32_t first_spare_slot = Context::slot_count - 64;

struct Allocation {
  std::vector<Place> places;               // by node
  std::map<Id, std::vector<Place>> saved;  // for each call of C, the registers that are in use and that it may change
};

/// Throws Unsupported.
Allocation allocate(const Graph& graph, const Registers& registers);

}  // namespace mote::jit
