#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "kernel/base/mapping.hpp"
#include "kernel/engine/machine.hpp"
#include "kernel/runtime/clock.hpp"
#include "mote/host.h"

namespace mote {

/// One run of a function: a coroutine whose frames are in its own stack.
struct Task {
  enum class Kind : std::uint8_t {
    free,        // `main` and the like: no budget, and it gives way when it has computed for a time slice
    spawned,     // likewise, and known by its function
    event,       // a callback: it has a budget, holds the slot until it waits, and starts only in a ready slot
    life_cycle,  // a callback that starts in any slot
  };
  using Completion = std::function<void(bool completed, mote_scalar result)>;

  /// What the builtin that the task is in has asked for.
  struct Wait {
    bool holds_slot = false;
    bool is_real = false;         // virtual time must not jump meanwhile
    std::optional<Time> until{};  // without it, the task waits to be resumed
    bool calls_again = false;
    mote_id id = 0;  // of the timer or of the suspension
    std::function<void()> cancelled{};
  };

  [[nodiscard]] bool is_callback() const { return kind >= Kind::event; }
  [[nodiscard]] bool has_started() const { return stack.data() != nullptr; }

  Kind kind = Kind::free;
  std::int32_t function = 0;
  Completion done{};
  mote_id id = 0;
  std::int32_t number = 0;  // among the spawned tasks

  /// To start with; and later those of the builtin that suspended it.
  std::vector<mote_value> arguments{};
  std::vector<std::string> argument_arrays{};

  Mapping stack{};
  engine::Machine machine{};
  const engine::Step* first_step = nullptr;
  /// Those that wait in a builtin for the function that it has had called, each with that; the innermost last.
  std::vector<std::pair<engine::Machine, std::int32_t>> outer_machines{};
  std::optional<std::int32_t> function_instead{};
  std::optional<Wait> wait{};
  bool is_killed = false;
  std::int64_t instructions = 0;
  std::uint32_t clock_reads = 0;  // since it last waited
};

}  // namespace mote
