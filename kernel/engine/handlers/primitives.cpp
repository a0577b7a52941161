// Builtins whose packs have promised what they compute, without the call.
#include <algorithm>
#include <cmath>

#include "kernel/bytecode/arithmetic.hpp"
#include "kernel/engine/handlers/dispatch.hpp"
#include "kernel/engine/handlers/encode.hpp"

namespace mote::engine {
namespace {

using Patch = BuiltinSite::Patch;

std::int32_t int_magnitude(std::int32_t value) { return value < 0 ? compute(Opcode::subtract, 0, value) : value; }
float float_magnitude(float value) { return std::abs(value); }
float root(float value) { return std::sqrt(value); }

/// Operands: result, argument.
template <class Number, Number (*Compute)(Number)>
Stop of_one(MOTE_REGISTERS) {
  MOTE_DELIVER(Place::frame, Compute(MOTE_FETCH(Number, Place::frame, 1)));
  MOTE_NEXT();
}

/// Operands: result, left, right.
template <bool IsLeast, Place Right>
Stop extreme(MOTE_REGISTERS) {
  const auto left = MOTE_FETCH(std::int32_t, Place::frame, 1);
  const auto right = MOTE_FETCH(std::int32_t, Right, 2);
  MOTE_DELIVER(Place::frame, IsLeast ? std::min(left, right) : std::max(left, right));
  MOTE_NEXT();
}

template <bool IsLeast>
Handler choose_extreme(const BuiltinSite& site) {
  return site.patches.size() == 2 ? &extreme<IsLeast, Place::frame> : &extreme<IsLeast, Place::constant>;
}

Handler choose_handler(const BuiltinSite& site, bool is_float) {
  const std::uint32_t promise = site.flags & MOTE_COMPUTES_MASK;
  if (site.arguments.size() == 1 && promise == MOTE_COMPUTES_ABS)
    return is_float ? &of_one<float, float_magnitude> : &of_one<std::int32_t, int_magnitude>;
  if (site.arguments.size() == 1 && promise == MOTE_COMPUTES_SQRT && is_float) return &of_one<float, root>;
  if (site.arguments.size() != 2 || is_float) return nullptr;
  if (promise == MOTE_COMPUTES_MIN) return choose_extreme<true>(site);
  return promise == MOTE_COMPUTES_MAX ? choose_extreme<false>(site) : nullptr;
}

}  // namespace

Step encode_primitive(const Operation& operation, const BuiltinSite& site) {
  const bool is_float = operation.letter == 'f';
  const auto is_like_result = [&](const mote_value& argument) { return (argument.type == MOTE_FLOAT) == is_float; };
  const auto is_in_frame = [](const Patch& patch) { return patch.kind == Patch::Kind::frame_number; };
  if (site.patches.empty() || site.patches[0].argument != 0 || !std::ranges::all_of(site.patches, is_in_frame) ||
      !std::ranges::all_of(site.arguments, is_like_result)) {
    return {};
  }
  const std::int32_t right = site.patches.size() == 2 ? site.patches[1].offset : site.arguments.back().as.i;
  return {choose_handler(site, is_float), {operation.result.value, site.patches[0].offset, right}};
}

}  // namespace mote::engine
