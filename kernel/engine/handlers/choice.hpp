// Choosing among a handler's instances. They stand in a table with one axis for each template parameter.
#pragma once

#include <cstdlib>

#include "kernel/engine/handlers/dispatch.hpp"

namespace mote::engine {

/// One axis, and the place of a value on it. The builder makes only operations that have a handler.
template <auto First, auto... Others>
struct Among {
  static constexpr std::array values{First, Others...};

  [[gnu::noinline]] explicit Among(decltype(First) value) {
    while (index < values.size() && values[index] != value) ++index;
    if (index == values.size()) std::abort();
  }

  std::size_t index = 0;
};

using Either = Among<false, true>;

/// `letter` is that of the accumulator which may stand for the operand, or 0.
[[gnu::noinline]] inline Place place_of(const Operand& operand, char letter = 0) {
  if (letter != 0 && operand.accumulator == letter) return Place::accumulator;
  if (operand.is(Operand::Kind::constant)) return Place::constant;
  return operand.is(Operand::Kind::global) ? Place::global : Place::frame;
}

constexpr char input_letter(Opcode opcode) { return takes_floats(opcode) ? 'f' : 'i'; }

using ResultPlace = Among<Place::frame, Place::global>;
using LocalPlace = Among<Place::frame, Place::accumulator, Place::constant>;
using VariablePlace = Among<Place::frame, Place::accumulator, Place::global>;
using AnyPlace = Among<Place::frame, Place::accumulator, Place::global, Place::constant>;

template <class Name, std::size_t Index, class Axis, class... Rest>
constexpr Handler table_entry(auto... chosen) {
  constexpr std::size_t stride = (Rest::values.size() * ... * 1);
  constexpr auto value = Axis::values[Index / stride];
  constexpr std::integral_constant<std::remove_const_t<decltype(value)>, value> choice;
  if constexpr (sizeof...(Rest) == 0) {
    return Name{}(chosen..., choice);
  } else {
    return table_entry<Name, Index % stride, Rest...>(chosen..., choice);
  }
}

template <class Name, class... Axes, std::size_t... Index>
constexpr std::array<Handler, sizeof...(Index)> make_table(std::index_sequence<Index...> /*entries*/) {
  return {table_entry<Name, Index, Axes...>()...};
}

/// `Name` is a lambda that gets a value of each axis as a constant, and names the instance for them.
template <class Name, class... Axes>
Handler choose(Name /*name*/, Axes... axes) {
  static constexpr auto table = make_table<Name, Axes...>(std::make_index_sequence<(Axes::values.size() * ...)>{});
  std::size_t index = 0;
  ((index = index * Axes::values.size() + axes.index), ...);
  return table[index];
}

}  // namespace mote::engine
