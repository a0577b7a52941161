// What the interpreter and the JIT know of each other. The JIT is a module, built and installed together with the
// kernel, so this is no part of the ABI.
//
// Native code keeps the interpreter's frames and spends its fuel. It is entered through the handlers of some steps,
// and hands anything unusual back to the interpreter's own handler of the step that it is at.
#pragma once

#include <cstdint>
#include <span>

#include "kernel/engine/routine.hpp"

namespace mote::engine {

struct Draft;

/// A unit, as the JIT sees it.
class LoweredUnit {
 public:
  [[nodiscard]] virtual const Image& image() const = 0;
  /// By function. All that a lowered one can call are lowered too.
  virtual std::span<Routine> routines() = 0;
  /// The operations that the routine's steps were made from. From then on its handlers read no accumulator, so that
  /// the interpreter can take over at any step.
  virtual Draft redraft(Routine& routine) = 0;
  /// A handler that returns from the current frame, with the result in both accumulators.
  [[nodiscard]] virtual Handler leaving_handler() const = 0;

 protected:
  ~LoweredUnit() = default;
};

/// The native code of one unit. Neither function may be called while a machine runs.
class NativeUnit {
 public:
  virtual ~NativeUnit() = default;

  virtual void compile(Routine& routine) = 0;
  /// A sample has found the routine running, and stands for this much fuel. True if code is warming up.
  virtual bool notice(Routine& routine, std::int64_t fuel) = 0;
};

/// What `mote_describe_jit` returns.
struct Jit {
  const char* version;
  /// Whether the system lets this process make memory executable.
  bool (*is_allowed)();
  /// The caller owns the result.
  NativeUnit* (*attach)(LoweredUnit& unit);
};

inline constexpr const char* jit_file = "jit.so";

}  // namespace mote::engine
