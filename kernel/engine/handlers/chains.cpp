// Two binary operations in one step, for the pairs that scaling, filtering and bit packing are made of. A float chain
// rounds twice, as the two operations would. The operands are result, left, right, third.
#include <algorithm>

#include "kernel/bytecode/arithmetic.hpp"
#include "kernel/engine/handlers/choice.hpp"
#include "kernel/engine/handlers/encode.hpp"

namespace mote::engine {
namespace {

using enum Opcode;

struct Pair {
  Opcode first;
  Opcode then;
  bool third_leads = false;

  bool operator==(const Pair&) const = default;
};

constexpr std::array pairs{
    Pair{multiply, add},
    Pair{shift_left, bit_or},
    Pair{shift_left, bit_xor},
    Pair{shift_right, bit_and},
    Pair{shift_right, bit_xor},
    Pair{add, bit_and},
    Pair{bit_xor, bit_and},
    Pair{float_multiply, float_add},
    Pair{float_multiply, float_subtract},
    Pair{float_multiply, float_subtract, true},
    Pair{float_multiply, float_multiply},
    Pair{float_subtract, float_multiply},
    Pair{float_add, float_multiply},
};

std::size_t find_pair(const Operation& operation) {
  return std::find(pairs.begin(), pairs.end(), Pair{operation.opcode, operation.then, operation.flag}) - pairs.begin();
}

template <std::size_t Index, Place Left, Place Right, Place Third>
Stop chain(MOTE_REGISTERS) {
  constexpr Pair pair = pairs[Index];
  using Number = InputOf<pair.first>;
  const Number inner = compute(pair.first, MOTE_FETCH(Number, Left, 1), MOTE_FETCH(Number, Right, 2));
  const auto third = MOTE_FETCH(Number, Third, 3);
  MOTE_DELIVER(Place::frame, pair.third_leads ? compute(pair.then, third, inner) : compute(pair.then, inner, third));
  MOTE_NEXT();
}

template <std::size_t... Index>
Handler choose_chain(const Operation& operation, std::index_sequence<Index...> /*pairs*/) {
  const char letter = input_letter(operation.opcode);
  return choose([](auto index, auto left, auto right, auto third) { return &chain<index, left, right, third>; },
                Among<Index...>(find_pair(operation)),
                Among<Place::frame, Place::accumulator>(place_of(operation.left, letter)),
                LocalPlace(place_of(operation.right, letter)), LocalPlace(place_of(operation.third, letter)));
}

}  // namespace

bool has_chain_handler(const Operation& operation) {
  return find_pair(operation) < pairs.size() && operation.left.in_frame() &&
         !operation.right.is(Operand::Kind::global) && !operation.third.is(Operand::Kind::global);
}

Step encode_chain(const Operation& operation) {
  return {choose_chain(operation, std::make_index_sequence<pairs.size()>{}),
          {operation.result.value, operation.left.value, operation.right.value, operation.third.value}};
}

}  // namespace mote::engine
