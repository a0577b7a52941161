// Arithmetic. Integers wrap as they do in programs, and floats are single precision.
#include <cmath>

#include "builtins.hpp"
#include "state.hpp"

namespace mote::standard {
namespace {

std::int32_t absolute(std::int32_t value) { return static_cast<std::int32_t>(std::abs(std::int64_t{value})); }
std::int32_t minimum(std::int32_t left, std::int32_t right) { return std::min(left, right); }
std::int32_t maximum(std::int32_t left, std::int32_t right) { return std::max(left, right); }

std::int32_t map_range(std::int32_t value, std::int32_t from_low, std::int32_t from_high, std::int32_t to_low,
                       std::int32_t to_high) {
  if (from_low == from_high) return to_low;
  // The product of two distances needs all 64 bits, so the sign is worked out apart.
  const auto distance = [](std::int64_t from, std::int64_t to) -> std::uint64_t { return std::abs(to - from); };
  const std::uint64_t step = distance(from_low, value) * distance(to_low, to_high) / distance(from_low, from_high);
  const bool downwards = ((value < from_low) != (to_high < to_low)) != (from_high < from_low);
  return static_cast<std::int32_t>(downwards ? to_low - step : to_low + step);
}

std::int32_t random_between(Common& common, std::int32_t low, std::int32_t high) {
  if (high <= low) return low;
  const std::uint64_t count = std::int64_t{high} - low;
  return static_cast<std::int32_t>(low + common.random.next() % count);
}

float square_root(float x) { return std::sqrt(x); }
float sine(float x) { return std::sin(x); }
float cosine(float x) { return std::cos(x); }
float arc_cosine(float x) { return std::acos(x); }
float exponential(float x) { return std::exp(x); }
float logarithm(float x) { return std::log(x); }
float power(float base, float exponent) { return std::pow(base, exponent); }
std::int32_t round_down(float x) { return mote_float_to_int(std::floor(x)); }
std::int32_t round_up(float x) { return mote_float_to_int(std::ceil(x)); }
std::int32_t round_to_nearest(float x) { return mote_float_to_int(std::round(x)); }
float from_bits(std::int32_t bits) { return std::bit_cast<float>(bits); }

constexpr auto builtins = std::array{
    function<absolute>("abs", "value", "An integer without its sign. A float is truncated first.",
                       MOTE_PURE | MOTE_COMPUTES_ABS),
    function<minimum>("min", "a, b", "The smaller of two integers.", MOTE_PURE | MOTE_COMPUTES_MIN),
    function<maximum>("max", "a, b", "The larger of two integers.", MOTE_PURE | MOTE_COMPUTES_MAX),
    function<map_range>("map", "value, fromLow, fromHigh, toLow, toHigh",
                        "Scale an integer from one range to another, truncating and without clamping.", MOTE_PURE),
    function<random_between>("random", "min, max",
                             "A random integer from min to max - 1. In virtual time every run draws the same ones."),
    function<square_root>("sqrt", "x", "The square root.", MOTE_PURE | MOTE_COMPUTES_SQRT),
    function<sine>("sin", "x", "The sine of an angle in radians.", MOTE_PURE),
    function<cosine>("cos", "x", "The cosine of an angle in radians.", MOTE_PURE),
    function<arc_cosine>("acos", "x", "The angle in radians, from 0 to pi, whose cosine is x.", MOTE_PURE),
    function<exponential>("exp", "x", "e to the power of x.", MOTE_PURE),
    function<logarithm>("log", "x", "The natural logarithm.", MOTE_PURE),
    function<power>("pow", "base, exponent", "base to the power of exponent.", MOTE_PURE),
    function<round_down>("floor", "x", "The largest integer that is not above x.", MOTE_PURE | MOTE_COMPUTES_FLOOR),
    function<round_up>("ceil", "x", "The smallest integer that is not below x.", MOTE_PURE | MOTE_COMPUTES_CEIL),
    function<round_to_nearest>("round", "x", "The nearest integer; halves go away from zero.", MOTE_PURE),
    function<from_bits>("intBitsToFloat", "bits", "The float with this IEEE 754 bit pattern.",
                        MOTE_PURE | MOTE_COMPUTES_BITS),
};

}  // namespace

BuiltinTable math_builtins() { return builtins; }

}  // namespace mote::standard
