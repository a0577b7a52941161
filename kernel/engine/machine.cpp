#include "kernel/engine/machine.hpp"

#include <cstring>

#include "kernel/engine/handlers/dispatch.hpp"
#include "kernel/engine/routine.hpp"
#include "mote/cpp/arrays.hpp"

namespace mote::engine {
namespace {

constexpr std::uint32_t builtin_calls_per_run = 64;

Stop finish(MOTE_REGISTERS) {
  machine.result = read<mote_scalar>(frame);
  return MOTE_STOP(Stop::finished, step);
}

/// What a task's outermost function returns to: a call whose result goes to the bottom of the stack, then the end.
constexpr std::array<Step, 2> outermost_call{Step{}, Step{&finish}};

/// The bytes that an argument takes when copied for `parameter`. Text gains a terminator.
std::size_t copy_size(const mote_value& argument, ValueType parameter) {
  if (!argument.is_array || !parameter.is_array) return 0;
  return (argument.length + std::size_t{argument.type == MOTE_CHAR ? 1U : 0U}) * mote_type_size(parameter.element);
}

Reference copy_array(const mote_value& argument, ValueType parameter, std::byte* place) {
  const auto size = static_cast<std::uint32_t>(copy_size(argument, parameter));
  if (size == 0) return {place, 0, 0};
  std::memset(place, 0, size);
  const Array source(argument);
  const MutableArray copy({{.data = place}, argument.length, static_cast<std::uint8_t>(parameter.element), true});
  for (std::size_t index = 0; index < source.size(); ++index) copy.set_element(index, source.element(index));
  return {place, size, size};
}

}  // namespace

bool start(Machine& machine, const Routine& routine, std::span<std::byte> stack,
           std::span<const mote_value> arguments) {
  const std::vector<ValueType>& parameters = routine.function->type.parameters;
  const auto argument = [&](std::size_t index) { return index < arguments.size() ? arguments[index] : make_value(0); };

  std::uint64_t distance = header_size;
  for (std::size_t index = 0; index < parameters.size(); ++index)
    distance += copy_size(argument(index), parameters[index]);
  if (distance + frame_alignment + routine.stack_need > stack.size()) return false;
  distance = align_up(distance, frame_alignment);

  machine.step = routine.steps.data();
  machine.frame = stack.data() + distance;
  machine.stack_end = stack.data() + stack.size();
  write(machine.frame, FrameHeader{outermost_call.data(), static_cast<std::uint32_t>(distance), 1});

  FrameLayout layout;
  std::byte* copies = stack.data() + header_size;
  for (std::size_t index = 0; index < parameters.size(); ++index) {
    const mote_value value = argument(index);
    std::byte* place = machine.frame + layout.add(parameters[index]);
    if (parameters[index].is_array) {
      const Reference copy = copy_array(value, parameters[index], copies);
      write(place, copy);
      copies += copy.size;
    } else if (value.is_array) {
      write(place, 0);
    } else if (parameters[index] == float_type) {
      write(place, to_float(value));
    } else {
      write(place, to_int(value));
    }
  }
  return true;
}

Stop run(Machine& machine, std::int32_t fuel) {
  machine.builtin_calls_left = builtin_calls_per_run;
  machine.interrupt = false;
  return machine.step->handler(machine.step, machine.frame, machine.memory, machine.integer, fuel, machine,
                               machine.real);
}

std::vector<const Step*> active_steps(const Machine& machine) {
  std::vector<const Step*> steps{machine.step};
  for (const std::byte* frame = machine.frame;;) {
    const auto header = read<FrameHeader>(frame);
    if (header.call == outermost_call.data()) return steps;
    steps.push_back(header.call);
    frame -= header.distance;
  }
}

}  // namespace mote::engine
