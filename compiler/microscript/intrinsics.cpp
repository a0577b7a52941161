#include "compiler/microscript/intrinsics.hpp"

#include <algorithm>

namespace mote::microscript {
namespace {

using enum Type;
using enum Intrinsic::Form;

constexpr Intrinsic intrinsics[] = {
    {"abs", "v", "x", either, computed},
    {"tofloat", "v", "x", real, computed},
    {"toint", "v", "x", integer, computed},
    {"round", "v", "x", integer, computed},
    {"floor", "v", "x", integer, computed},
    {"ceil", "v", "x", integer, computed},
    {"p_edge", "b", "x", integer, computed},
    {"n_edge", "b", "x", integer, computed},
    {"edge", "b", "x", integer, computed},
    {"scale", "fffff", "x, inMin, inMax, outMin, outMax", real},
    {"pid", "dfffffiff", R"("id", sp, pv, kp, ki, kd, dt_ms, out_min, out_max)", real},
    {"ton", "dbi|b", R"("id", condition, preset_ms[, retentive])", integer},
    {"tof", "dbi|b", R"("id", condition, preset_ms[, retentive])", integer},
    {"t_reset", "d", R"("id")"},
    {"now", "", "", integer},
    {"nowutc", "", "", integer},
    {"hour", "", "", integer},
    {"min", "", "", integer},
    {"dow", "", "", integer},

    {"in", "i", "n", integer, input},
    {"ain", "i", "n", either, input},
    {"sensor", "i", "n", either, input},
    {"temp", "", "", real, climate},
    {"hum", "", "", real, climate},
    {"out", "i", "n", integer},
    {"actuator", "i", "n", either},
    {"toggle", "i", "n"},
    {"rgb_led", "i", "mask"},
    {"lcd", "ii*", "color, line, ..."},
    {"log", "*", "..."},
    {"logn", "*", "..."},

    {"publish", "s*", R"("topic", ...)", none, sending},
    {"notify", "*", "message", none, sending},
    {"ioreport", "", "", none, sending},
    {"msg_is_on", "", "", integer, message},
    {"msg_is_off", "", "", integer, message},
    {"msg_is_number", "", "", integer, message},
    {"msg_value", "", "", either, message},

    {"every", "i|s", R"(interval_ms[, "label"])", none, block},
    {"after", "i", "delay_ms", none, block},
    {"delay", "i", "ms[, guard]", none, block},
    {"ontrigger", "s", R"("label")", none, block},
    {"onmqtt", "s", R"("key")", none, block},
    {"onlora", "|s", R"(["key"])", none, block},
    {"trigger", "s", R"("label")"},

    {"wpage", "s", R"("label")", none, widget},
    {"wline", "", "", none, widget},
    {"wswitch", "ts", R"(target, "label")", none, widget},
    {"wbutton", "ts", R"(target, "label")", none, widget},
    {"winput", "ts", R"(target, "label")", none, widget},
    {"wlamp", "ws", R"(expression, "label")", none, widget},
    {"woutput", "ws", R"(expression, "label")", none, widget},
};

}  // namespace

bool Intrinsic::takes(std::size_t count) const {
  return count >= std::min(parameters.find_first_of("|*"), parameters.size()) && (count == 0 || letter(count - 1) != 0);
}

char Intrinsic::letter(std::size_t index) const {
  if (index >= parameters.find('*')) return '*';
  if (index >= parameters.find('|')) ++index;
  return index < parameters.size() ? parameters[index] : '\0';
}

std::span<const Intrinsic> all_intrinsics() { return intrinsics; }

const Intrinsic* find_intrinsic(std::string_view name) {
  const auto* found = std::ranges::find(intrinsics, name, &Intrinsic::name);
  return found != std::end(intrinsics) ? found : nullptr;
}

}  // namespace mote::microscript
