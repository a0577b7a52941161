// The state of one task in the interpreter, and the private code form that it runs.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernel/bytecode/types.hpp"
#include "mote/builtin.h"

namespace mote::engine {

struct Machine;
struct Step;
struct Routine;

/// Why the interpreter returned.
enum class Stop : std::uint8_t {
  finished,
  // The task can go on after these.
  preempted,
  interrupted,   // by a builtin, whose call is still the current step: see `complete_builtin`
  announced,     // a write to the global `Machine::index`
  read_outside,  // a lenient read, by the step before the current one, missed its array and gave zero
  // These are faults.
  out_of_range,
  read_only,
  division_by_zero,
  null_function,
  calls_too_deep,
  stack_full,
};

/// Handlers pass control to each other by tail calls, so all of these stay in the processor's registers. `integer` and
/// `real` are accumulators: each holds a copy of the latest result of its type.
using Handler = Stop (*)(const Step* step, std::byte* frame, std::byte* memory, std::int32_t integer, std::int32_t fuel,
                         Machine& machine, float real);

/// One lowered instruction. What the operands mean is up to the handler.
struct alignas(32) Step {
  Handler handler = nullptr;
  std::array<std::int32_t, 6> operands{};
};

/// How a frame holds a reference. Code can narrow one, but never forge or widen one.
struct Reference {
  std::byte* data = nullptr;
  std::uint32_t size = 0;      // in bytes
  std::uint32_t writable = 0;  // equal to `size`, or 0 for a constant
};

/// The start of every frame. The parameters follow it.
struct FrameHeader {
  const Step* call = nullptr;
  std::uint32_t distance = 0;  // back to the caller's frame
  std::uint32_t depth = 0;
};

inline constexpr std::uint32_t number_size = 4;
inline constexpr std::uint32_t reference_size = 16;
inline constexpr std::uint32_t header_size = 16;
inline constexpr std::uint32_t frame_alignment = 8;
/// For copying and clearing.
inline constexpr std::uint32_t bytes_per_unit_of_fuel = 64;
static_assert(sizeof(Reference) <= reference_size && sizeof(FrameHeader) <= header_size);

constexpr std::uint32_t align_up(std::uint32_t offset, std::uint32_t alignment) {
  return (offset + alignment - 1) / alignment * alignment;
}

/// Hands out the places of a frame's variables, in order.
class FrameLayout {
 public:
  std::int32_t add(ValueType type) { return type.is_array ? reserve(reference_size) : take(number_size); }
  std::int32_t reserve(std::uint32_t size) {
    end_ = align_up(end_, frame_alignment);
    return take(align_up(size, number_size));
  }
  /// Keeps clear of all the places that the other has handed out.
  void cover(const FrameLayout& other) { end_ = end_ > other.end_ ? end_ : other.end_; }
  [[nodiscard]] std::uint32_t size() const { return align_up(end_, frame_alignment); }

 private:
  std::int32_t take(std::uint32_t size) {
    end_ += size;
    return static_cast<std::int32_t>(end_ - size);
  }

  std::uint32_t end_ = header_size;
};

struct Machine {
  const Step* step = nullptr;
  std::byte* frame = nullptr;
  std::byte* memory = nullptr;  // the slot's globals and constants
  std::byte* stack_end = nullptr;
  std::uint32_t depth_limit = 0;
  std::int32_t integer = 0;
  float real = 0;
  /// In bytecode instructions. It is spent, and tested, only on back edges, calls and copies.
  std::int32_t fuel = 0;
  /// A builtin may take any time for one unit of fuel, so a run also ends after this many calls.
  std::uint32_t builtin_calls_left = 0;
  /// Set during a builtin's call to have the interpreter return after it.
  bool interrupt = false;
  mote_scalar result{};  // of the task when it has finished, and of the builtin when it was interrupted
  std::int32_t index = 0;
  std::uint32_t length = 0;  // with `index`, of the array that was missed
};

/// Prepares a call of `routine`, converting the arguments. Arrays are copied onto the stack. False if it is too small.
bool start(Machine& machine, const Routine& routine, std::span<std::byte> stack, std::span<const mote_value> arguments);

/// Runs until the fuel is spent or there is some other reason to stop.
Stop run(Machine& machine, std::int32_t fuel);

/// The builtin call that the machine is in or was interrupted by.
const mote_call& current_builtin(const Machine& machine);
/// Gives that call its result and moves past it.
void complete_builtin(Machine& machine, mote_scalar result);
/// What another machine may have of the stack while this one waits in that call.
std::span<std::byte> free_stack(const Machine& machine);

/// The current step, then the call in each frame around it.
std::vector<const Step*> active_steps(const Machine& machine);

}  // namespace mote::engine
