// What all handlers share. A handler is a template over where its operands are, so that each instance is a few
// machine instructions that end in a jump to the next step's handler.
#pragma once

#include <cstring>
#include <type_traits>

#include "kernel/engine/machine.hpp"
#include "kernel/engine/operation.hpp"

// GCC before 15 cannot be told to make a tail call, but makes these when it optimises, as it always does for this
// folder. A test checks that it has.
#if __has_cpp_attribute(clang::musttail)
#define MOTE_TAIL_CALL [[clang::musttail]] return
#else
#define MOTE_TAIL_CALL return
#endif

/// The parameters of every handler.
#define MOTE_REGISTERS                                                                                             \
  const Step *step, std::byte *frame, [[maybe_unused]] std::byte *memory, std::int32_t integer, std::int32_t fuel, \
      Machine &machine, float real

#define MOTE_CONTINUE_IN(handler) MOTE_TAIL_CALL handler(step, frame, memory, integer, fuel, machine, real)

#define MOTE_GO_TO(next) \
  step = (next);         \
  MOTE_CONTINUE_IN(step->handler)

#define MOTE_NEXT() MOTE_GO_TO(step + 1)

/// Saves the registers, and gives the reason. The task is then at step `at`.
#define MOTE_STOP(reason, at) save_registers(reason, at, frame, integer, fuel, machine, real)

/// The value of operand `n`, which is at `place`.
#define MOTE_FETCH(Number, place, n) fetch<Number, place>(step->operands[n], frame, memory, integer, real)

/// Writes the result, which is always operand 0, and leaves a copy in its accumulator.
#define MOTE_DELIVER(place, value) deliver<place>(value, step->operands[0], frame, memory, integer, real)

namespace mote::engine {

enum class Place : std::uint8_t { frame, accumulator, constant, global };

template <class Type>
[[gnu::always_inline]] inline Type read(const void* place) {
  Type value;
  std::memcpy(&value, place, sizeof value);
  return value;
}

template <class Type>
[[gnu::always_inline]] inline void write(void* place, Type value) {
  std::memcpy(place, &value, sizeof value);  // NOLINT(bugprone-sizeof-expression): a pointer is a value too.
}

template <class Number>
[[gnu::always_inline]] inline Number& accumulator(std::int32_t& integer, float& real) {
  if constexpr (std::is_same_v<Number, float>) {
    return real;
  } else {
    return integer;
  }
}

template <class Number, Place From>
[[gnu::always_inline]] inline Number fetch(const std::int32_t& operand, const std::byte* frame, const std::byte* memory,
                                           std::int32_t integer, float real) {
  if constexpr (From == Place::accumulator) return accumulator<Number>(integer, real);
  if constexpr (From == Place::constant) return read<Number>(&operand);
  return read<Number>((From == Place::frame ? frame : memory) + operand);
}

template <Place To, class Number>
[[gnu::always_inline]] inline void deliver(Number value, std::int32_t operand, std::byte* frame, std::byte* memory,
                                           std::int32_t& integer, float& real) {
  accumulator<Number>(integer, real) = value;
  write((To == Place::frame ? frame : memory) + operand, value);
}

[[gnu::always_inline]] inline Stop save_registers(Stop reason, const Step* step, std::byte* frame, std::int32_t integer,
                                                  std::int32_t fuel, Machine& machine, float real) {
  machine.step = step;
  machine.frame = frame;
  machine.integer = integer;
  machine.real = real;
  machine.fuel = fuel;
  return reason;
}

/// The rare ways out of a handler are jumps to one of these, which keeps the common way short.
template <Stop Reason>
[[gnu::noinline, gnu::cold]] Stop stop(MOTE_REGISTERS) {
  return MOTE_STOP(Reason, step);
}

/// A pointer takes two operands, from `n` on.
template <class Type>
[[gnu::always_inline]] inline Type* pointer_at(const Step* step, std::size_t n) {
  return static_cast<Type*>(read<void*>(&step->operands[n]));
}
inline void set_pointer(Step& step, std::size_t n, const void* pointer) { write(&step.operands[n], pointer); }

template <Opcode Code>
using InputOf = std::conditional_t<takes_floats(Code), float, std::int32_t>;

}  // namespace mote::engine
