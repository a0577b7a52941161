// Operators on floats that the processor lacks, and functions of numbers.
#include <cmath>

#include "builtins/builtins.hpp"

namespace mote::scripter {
namespace {

float remainder(float left, float right) {
  // fmod takes many times as long as this, which covers the counters that scripts divide.
  if (left > 0 && left < 0x1p31F && right >= 1 && right < 0x1p31F) {
    const auto dividend = static_cast<std::int32_t>(left);
    const auto divisor = static_cast<std::int32_t>(right);
    if (static_cast<float>(dividend) == left && static_cast<float>(divisor) == right)
      return static_cast<float>(dividend % divisor);
  }
  return std::fmod(left, right);
}

template <class Operator>
float on_bits(float left, float right) {
  return static_cast<float>(Operator()(to_unsigned(left), to_unsigned(right)));
}

float shift_left(float left, float right) { return static_cast<float>(to_unsigned(left) << (to_unsigned(right) % 32)); }
float shift_right(float left, float right) {
  return static_cast<float>(to_unsigned(left) >> (to_unsigned(right) % 32));
}

float floor(float x) { return std::floor(x); }
float ceil(float x) { return std::ceil(x); }
float round(float x) { return std::round(x); }
float magnitude(float x) { return std::abs(x); }
float root(float x) { return std::sqrt(x); }
float sine(float x) { return std::sin(x); }
float cosine(float x) { return std::cos(x); }
float arc_cosine(float x) { return std::acos(x); }
float power(float base, float exponent) { return std::pow(base, exponent); }

float draw(Call call, Running& script, float limit) {
  if (!script.random) script.random.emplace(call.host().is_virtual_time() ? 1 : std::random_device()());
  if (limit < 0) script.random->seed(to_unsigned(-limit));
  return limit >= 1 && limit < 0x1p32F ? static_cast<float>((*script.random)() % to_unsigned(limit)) : 0;
}

float colour(float hue, float saturation, float value) {
  if (!std::isfinite(hue + saturation + value)) return 0;
  const auto channel = [&](float start) {
    const float place = std::fmod(start + std::clamp(hue, 0.0F, 360.0F) / 60, 6.0F);
    const float drop = std::clamp(std::min(place, 4 - place), 0.0F, 1.0F) * std::clamp(saturation, 0.0F, 100.0F) / 100;
    return std::round(255 * std::clamp(value, 0.0F, 100.0F) / 100 * (1 - drop));
  };
  return channel(5) * 65536 + channel(3) * 256 + channel(1);
}

constexpr auto builtins = std::array{
    function<remainder>("scripter.%", "a, b", "As C's fmodf.", MOTE_PURE),
    function<on_bits<std::bit_and<>>>("scripter.&", "a, b", "Of both as unsigned integers.", MOTE_PURE),
    function<on_bits<std::bit_or<>>>("scripter.|", "a, b", "Of both as unsigned integers.", MOTE_PURE),
    function<on_bits<std::bit_xor<>>>("scripter.^", "a, b", "Of both as unsigned integers.", MOTE_PURE),
    function<shift_left>("scripter.<<", "a, b", "Of both as unsigned integers.", MOTE_PURE),
    function<shift_right>("scripter.>>", "a, b", "Of both as unsigned integers.", MOTE_PURE),
    function<floor>("script.int", "x", "The same as floor.", MOTE_PURE | MOTE_COMPUTES_FLOOR),
    function<floor>("script.floor", "x", "The largest whole number that is not above x.",
                    MOTE_PURE | MOTE_COMPUTES_FLOOR),
    function<ceil>("script.ceil", "x", "The smallest that is not below x.", MOTE_PURE | MOTE_COMPUTES_CEIL),
    function<round>("script.round", "x", "The nearest; halves go away from zero.", MOTE_PURE),
    function<magnitude>("script.abs", "x", "Without its sign.", MOTE_PURE | MOTE_COMPUTES_ABS),
    function<root>("script.sqrt", "x", "The square root.", MOTE_PURE | MOTE_COMPUTES_SQRT),
    function<sine>("script.sin", "x", "Of an angle in radians.", MOTE_PURE),
    function<cosine>("script.cos", "x", "Of an angle in radians.", MOTE_PURE),
    function<arc_cosine>("script.acos", "x", "The angle in radians whose cosine is x.", MOTE_PURE),
    function<power>("script.pow", "x, y", "x to the power of y.", MOTE_PURE),
    function<draw>("script.rnd", "n", "A whole number from 0 to n - 1. A negative n seeds."),
    function<colour>("script.hsvrgb", "h, s, v", "0xRRGGBB for a hue up to 360, and the other two up to 100.",
                     MOTE_PURE),
};

}  // namespace

BuiltinTable math_builtins() { return builtins; }

}  // namespace mote::scripter
