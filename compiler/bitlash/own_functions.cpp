// Bitlash's own functions. Their arguments have no effects, and can be used again.
#include "compiler/bitlash/translator.hpp"

namespace mote::bitlash {
namespace {

using enum Opcode;

// The modes of pinMode.
constexpr std::int32_t input = 1;
constexpr std::int32_t output = 3;
constexpr std::int32_t input_with_pull_up = 5;

constexpr std::int32_t full_reading = 1023;
constexpr std::int32_t full_duty = 255;
constexpr std::int32_t free_bytes = 1000;
constexpr std::int32_t microseconds_between_looks = 10;

}  // namespace

Code Translator::argument(Code number, bool asks_kind) {
  const Code record = builder_.get_local(record_);
  const Code count = builder_.get_local(count_);
  const Code missing = builtin("bitlash.refuse_argument", {number, count});
  if (const std::int32_t place = number->constant().value_or(0); parameters_ > 0 && place > 0)
    return builder_.choice(op(less_equal, number, count), builder_.get_local(record_head + place - 1), missing);
  const Code given =
      asks_kind
          ? op(bit_and,
               op(shift_right, builder_.get(record_at(record, builder_.integer(1)), MOTE_INT), op(subtract, number, 1)),
               1)
          : builder_.get(record_at(record, op(add, number, record_head - 1)), MOTE_INT);
  const Code beyond = asks_kind ? builder_.integer(0) : missing;
  return builder_.choice(op(greater, number, 0), builder_.choice(op(less_equal, number, count), given, beyond),
                         builder_.choice(number, beyond, asks_kind ? builder_.integer(0) : count));
}

Code Translator::beep(Code pin, Code frequency, Code duration) {
  std::vector<Code> steps{builtin("pinMode", {pin, builder_.integer(output)})};
  const Code end = keep(op(add, builtin("bitlash.millis"), duration), steps);
  const Code half = keep(
      op(divide, builder_.integer(500'000), builder_.choice(op(greater, frequency, 0), frequency, builder_.integer(1))),
      steps);
  const auto hold = [&](std::int32_t level) {
    return builder_.sequence(
        {builtin("digitalWrite", {pin, builder_.integer(level)}), builtin("bitlash.pause", {half})});
  };
  const Code goes_on = op(less, op(subtract, builtin("bitlash.millis"), end), 0);
  return after(steps, builder_.when(goes_on, builder_.repeat(builder_.sequence({hold(1), hold(0)}), goes_on)));
}

/// As Arduino's pulseIn: a pulse that has begun already does not count.
Code Translator::time_pulse(Code pin, Code level, Code limit) {
  std::vector<Code> steps;
  const auto since = [&](Code start) { return op(subtract, builtin("bitlash.micros"), start); };
  const Code start = keep(builtin("bitlash.micros"), steps);
  const Code is_in_time = op(less, since(start), limit);
  const auto wait_while = [&](Opcode comparison) {
    const Code holds = builder_.choice(op(comparison, builtin("digitalRead", {pin}), builder_.truth(level)), is_in_time,
                                       builder_.integer(0));
    steps.push_back(builder_.when(
        holds, builder_.repeat(builtin("bitlash.pause", {builder_.integer(microseconds_between_looks)}), holds)));
  };
  wait_while(equal);
  wait_while(not_equal);
  const Code edge = keep(builtin("bitlash.micros"), steps);
  wait_while(equal);
  return after(steps, builder_.choice(is_in_time, since(edge), builder_.integer(0)));
}

Code Translator::call_own(const std::string& name, const std::vector<Code>& arguments) {
  const auto number = [&](std::int32_t constant) { return builder_.integer(constant); };
  const auto at = [&](std::size_t index) { return arguments[index]; };
  const auto pick = [&](Opcode comparison, Code left, Code right) {
    return builder_.choice(op(comparison, left, right), left, right);
  };
  const auto bit = [&] { return op(shift_left, number(1), at(1)); };
  const auto cleared = [&] { return op(bit_and, at(0), op(bit_xor, bit(), -1)); };

  if (name == "arg" || name == "isstr") return argument(at(0), name == "isstr");
  if (name == "abs") return builder_.choice(op(less, at(0), 0), op(subtract, number(0), at(0)), at(0));
  if (name == "sign") return op(subtract, op(greater, at(0), 0), op(less, at(0), 0));
  if (name == "min" || name == "max") return pick(name == "min" ? less : greater, at(0), at(1));
  if (name == "constrain") return builder_.choice(op(less, at(0), at(1)), at(1), pick(less, at(0), at(2)));
  if (name == "br") return op(bit_and, op(shift_right, at(0), at(1)), 1);
  if (name == "bs") return op(bit_or, at(0), bit());
  if (name == "bc") return cleared();
  if (name == "bw") return builder_.choice(at(2), op(bit_or, at(0), bit()), cleared());
  if (name == "free") return number(free_bytes);

  if (name == "dr") return builtin("digitalRead", {at(0)});
  if (name == "dw") return builtin("digitalWrite", {at(0), builder_.truth(at(1))});
  if (name == "ar") return builtin("gpio.read_scaled", {at(0), number(full_reading)});
  if (name == "aw") return builtin("gpio.write_scaled", {at(0), at(1), number(full_duty)});
  if (name == "beep") return beep(at(0), at(1), at(2));
  if (name == "pulsein") return time_pulse(at(0), at(1), at(2));
  if (name == "pinmode") {
    const Code mode = builder_.choice(op(equal, at(1), 2), number(input_with_pull_up),
                                      builder_.choice(at(1), number(output), number(input)));
    return builtin("pinMode", {at(0), mode});
  }
  const std::size_t count = name == "printf" ? arguments.size() : find_own(name)->arguments;
  return builtin("bitlash." + name, {arguments.begin(), arguments.begin() + static_cast<std::ptrdiff_t>(count)});
}

}  // namespace mote::bitlash
