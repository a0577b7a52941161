// A function in lowered form, with all that its steps point to.
#pragma once

#include <cstdint>
#include <vector>

#include "kernel/bytecode/image.hpp"
#include "kernel/engine/machine.hpp"

namespace mote::engine {

/// Where in the bytecode a step comes from.
struct Origin {
  static constexpr std::uint32_t not_inlined = UINT32_MAX;

  const Function* function = nullptr;
  SourceLine source;
  std::uint32_t caller = not_inlined;  // the origin of the call that was inlined
};

/// One place that calls a builtin. Builtins never enter the interpreter, so one argument list serves every task: what
/// is constant in it is filled in once, and the rest before each call.
struct BuiltinSite {
  struct Patch {
    enum class Kind : std::uint8_t { frame_number, global_number, frame_array, reference };

    Kind kind = Kind::frame_number;
    bool is_written = false;   // for a reference
    bool is_variable = false;  // for a reference that must not be empty
    std::uint8_t shift = 0;    // for a reference: from bytes to elements
    std::uint32_t argument = 0;
    std::int32_t offset = 0;
  };

  /// What a call takes from `Machine::builtin_calls_left`. One that is a single instruction takes nothing.
  [[nodiscard]] std::uint32_t weight() const { return (flags & MOTE_COMPUTES_MASK) == 0 ? 1 : 0; }

  mote_function function = nullptr;
  std::uint32_t flags = 0;  // as the pack declares them
  mote_call call{};
  std::vector<mote_value> arguments;
  std::vector<Patch> patches;
};

struct Routine {
  const Function* function = nullptr;
  std::vector<Step> steps;
  std::uint32_t stack_need = 0;        // its frame and the arguments that it passes on
  std::int32_t cost = 0;               // the fuel for one call, loops aside
  std::size_t inlining_allowance = 0;  // that it was lowered with

  std::vector<Origin> origins;
  std::vector<std::uint32_t> origin_of_step;
  std::vector<BuiltinSite> builtin_sites;
  std::vector<std::vector<const Step*>> jump_tables;
};

}  // namespace mote::engine
