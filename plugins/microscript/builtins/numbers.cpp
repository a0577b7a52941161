// Arithmetic that the bytecode has no instruction for, and saving.
#include <cmath>

#include "builtins/builtins.hpp"
#include "mote/services/slots.h"

namespace mote::microscript {
namespace {

std::int32_t nearest(float real) { return rounded(real); }
std::int32_t below(float real) { return mote_float_to_int(std::floor(real)); }
std::int32_t above(float real) { return mote_float_to_int(std::ceil(real)); }
float left_over(float dividend, float divisor) { return divisor != 0 ? std::fmod(dividend, divisor) : 0; }

float scale(float x, float in_least, float in_most, float out_least, float out_most) {
  if (in_least == in_most) return out_least;
  return out_least + (x - in_least) * (out_most - out_least) / (in_most - in_least);
}

void save(Call call) {
  call.host().find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION)->save(call.slot().handle());
}

constexpr auto builtins = std::array{
    function<nearest>("microscript.round", "x", "The nearest integer; halves go away from zero.", MOTE_PURE),
    function<below>("microscript.floor", "x", "The next integer down.", MOTE_PURE | MOTE_COMPUTES_FLOOR),
    function<above>("microscript.ceil", "x", "The next integer up.", MOTE_PURE | MOTE_COMPUTES_CEIL),
    function<left_over>("microscript.remainder", "x, y", "The remainder of a division; 0 for one by zero.", MOTE_PURE),
    function<scale>("microscript.scale", "x, inMin, inMax, outMin, outMax", "Map one range onto another.", MOTE_PURE),
    function<save>("microscript.save", "", "Write the saved values to their store now, if they have changed."),
};

}  // namespace

BuiltinTable number_builtins() { return builtins; }

}  // namespace mote::microscript
