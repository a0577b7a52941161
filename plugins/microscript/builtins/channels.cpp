// Inputs and outputs.
#include "builtins/builtins.hpp"

namespace mote::microscript {
namespace {

Channel* find(Call call, const Running& script, Bank bank, std::int32_t number) {
  Channel* channel = script.controller.board.find(bank, number);
  if (channel == nullptr)
    call.warn(concat("there is no input or output ", number, "; their numbers are 1 to ", Board::bank_size));
  return channel;
}

/// For a builtin whose second argument is the cell.
bool read(Call call, Running& script, Channel* channel, const MutableInts& cell, const TextBuffer& path) {
  Board& board = script.controller.board;
  if (channel == nullptr) return fill(cell, make_value(0)), false;
  if (!channel->path.empty()) {
    script.awaited = channel;
    return path.assign(channel->path), true;
  }
  channel->is_analog_pin() ? board.convert(call, *channel, 1) : board.read(*channel);
  return fill(cell, channel->value), false;
}

template <Bank Wanted>
bool input(Call call, Running& script, std::int32_t number, MutableInts cell, TextBuffer path) {
  return read(call, script, find(call, script, Wanted, number), cell, path);
}

std::int32_t count_inputs(const Controller& controller) { return std::ssize(controller.board.mapped_inputs()); }

bool mapped_input(Call call, Running& script, std::int32_t index, MutableInts cell, TextBuffer path) {
  const auto inputs = script.controller.board.mapped_inputs();
  return read(call, script, index >= 0 && index < std::ssize(inputs) ? inputs[index] : nullptr, cell, path);
}

void take_reading(Running& script, float reading, MutableInts cell) {
  Channel* channel = std::exchange(script.awaited, nullptr);
  if (channel == nullptr) return;
  fill(cell, channel->value = channel->bank == Bank::in ? make_value(reading != 0 ? 1 : 0) : make_value(reading));
}

bool temperature_path(Call call, TextBuffer path) { return path.assign(call.host().setting("temp").value_or("")) > 0; }
bool humidity_path(Call call, TextBuffer path) { return path.assign(call.host().setting("hum").value_or("")) > 0; }

Number value_of(const Channel* channel) { return channel != nullptr ? channel->value : make_value(0); }

void write(Running& script, Channel* channel, const Number& value) {
  if (channel != nullptr) script.controller.board.write(*channel, value, script.slot.handle());
}

std::int32_t output(Call call, Running& script, std::int32_t number) {
  return value_of(find(call, script, Bank::out, number)).as.i;
}

void set_output(Call call, Running& script, std::int32_t number, std::int32_t level) {
  write(script, find(call, script, Bank::out, number), make_value(level != 0 ? 1 : 0));
}

void toggle(Call call, Running& script, std::int32_t number) {
  set_output(call, script, number, 1 - output(call, script, number));
}

void actuator(Call call, Running& script, std::int32_t number, MutableInts cell) {
  fill(cell, value_of(find(call, script, Bank::actuator, number)));
}

void set_actuator(Call call, Running& script, std::int32_t number, std::string_view shape, Values values) {
  write(script, find(call, script, Bank::actuator, number), only_number(shape, values));
}

void set_led(Call call, Running& script, std::int32_t mask) {
  for (const int bit : {0, 1, 2})
    write(script, find(call, script, Bank::rgb_led, bit + 1), make_value(mask >> bit & 1));
}

constexpr const char* input_doc = "Fill the cell; or give 1, and the path in SENSOR for take_reading.";
constexpr const char* climate_doc = "1, and the path in SENSOR, if the manifest has one.";

constexpr auto builtins = std::array{
    function<input<Bank::in>>("microscript.in", "number, cell, path", input_doc),
    function<input<Bank::ain>>("microscript.ain", "number, cell, path", input_doc),
    function<input<Bank::sensor>>("microscript.sensor", "number, cell, path", input_doc),
    function<mapped_input>("microscript.mapped_input", "index, cell, path", input_doc),
    function<count_inputs>("microscript.count_inputs", "", "How many inputs the manifest maps."),
    function<take_reading>("microscript.take_reading", "value, cell", "Fill the cell with what that path gave."),
    function<temperature_path>("microscript.temp", "path", climate_doc),
    function<humidity_path>("microscript.hum", "path", climate_doc),
    function<output>("microscript.out", "number", "An output's state."),
    function<set_output>("microscript.set_out", "number, level", "Switch it."),
    function<toggle>("microscript.toggle", "number", "Flip it."),
    function<actuator>("microscript.actuator", "number, cell", "Fill the cell with an actuator's value."),
    function<set_actuator>("microscript.set_actuator", "number, shape, value", "Set it."),
    function<set_led>("microscript.rgb_led", "mask", "Switch red, green and blue by bits 0, 1 and 2."),
};

}  // namespace

BuiltinTable channel_builtins() { return builtins; }

}  // namespace mote::microscript
