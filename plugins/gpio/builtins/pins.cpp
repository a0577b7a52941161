// Digital and analog pins, and the multiplexer.
#include "builtins/builtins.hpp"
#include "builtins/program.hpp"

namespace mote::gpio {
namespace {

// A mode is a set of these, as on the ESP32.
constexpr std::int32_t input = 0x01;
constexpr std::int32_t output = 0x02;
constexpr std::int32_t pull_up = 0x04;
constexpr std::int32_t pull_down = 0x08;
constexpr std::int32_t open_drain = 0x10;
constexpr std::int32_t analog = 0xC0;

constexpr Duration conversion_time{100};

mote_pin_mode mode_of(std::int32_t bits) {
  if (bits != analog && (bits & ~(input | output | pull_up | pull_down | open_drain)) != 0)
    fail("there is no pin mode ", bits, "; use INPUT, OUTPUT, INPUT_PULLUP or INPUT_PULLDOWN");
  if ((bits & output) != 0) return (bits & open_drain) != 0 ? MOTE_PIN_OPEN_DRAIN : MOTE_PIN_OUTPUT;
  if ((bits & pull_up) != 0) return MOTE_PIN_PULL_UP;
  return (bits & pull_down) != 0 ? MOTE_PIN_PULL_DOWN : MOTE_PIN_INPUT;
}

void set_mode(Program& program, std::int32_t pin, std::int32_t mode) {
  program.board.pins.configure(program.owner, pin, mode_of(mode));
}

void take_pin(Program& program, std::int32_t pin, std::int32_t mode) {
  const Owner* holder = program.board.pins.at(pin).owner;
  // The owner ends with its claim, so the action is copied first.
  if (holder != nullptr && holder->evict) std::function(holder->evict)();
  set_mode(program, pin, mode);
}

bool is_free(Program& program, std::int32_t pin) { return program.board.pins.is_free_for(program.owner, pin); }

void write(Program& program, std::int32_t pin, std::int32_t level) {
  program.board.pins.write(program.owner, pin, level != 0);
}

std::int32_t read(Call call, Program& program, std::int32_t pin) {
  program.note_polling(call);
  return attempt(call, 0, [&] { return program.board.pins.read(pin); });
}

std::int32_t read_scaled(Call call, Program& program, std::int32_t pin, std::int32_t full) {
  return attempt(call, 0, [&] {
    Pins::check(pin);
    AnalogInput& converter = program.board.backend->analog_input(pin);
    return program.transfer(
        call, converter, conversion_time,
        [&converter, full] {
          return concat(converter.read() * (std::clamp<std::int64_t>(full, 0, INT32_MAX - 1) + 1) /
                        (largest_analog + 1));
        },
        [](Call /*call*/, const Reply& reply) { return std::stoi(reply.value_or("0")); });
  });
}

std::int32_t read_analog(Call call, Program& program, std::int32_t pin) {
  return read_scaled(call, program, pin, largest_analog);
}

std::int32_t read_back(Call call, Program& program, std::int32_t pin, std::int32_t full) {
  const auto written = program.scaled_duties.find(pin);
  const bool has_duty = written != program.scaled_duties.end() && program.board.pins.at(pin).duty;
  return has_duty && program.board.simulation != nullptr ? written->second : read_scaled(call, program, pin, full);
}

std::int32_t read_first_analog(Call call, Program& program) { return read_analog(call, program, 0); }

void write_duty(Program& program, std::int32_t pin, std::int32_t value, std::int32_t range) {
  program.board.pins.write_duty(program.owner, pin, static_cast<double>(std::clamp(value, 0, range)) / range);
}

void write_scaled(Program& program, std::int32_t pin, std::int32_t value, std::int32_t full) {
  write_duty(program, pin, value, std::max(full, 1));
  program.scaled_duties[pin] = value;
}

void write_analog(Program& program, std::int32_t pin, std::int32_t value) {
  write_duty(program, pin, value, program.board.pwm_range);
}

std::int32_t multiplex(Call call, Program& program, std::int32_t operation, std::int32_t period, Ints buffer,
                       std::int32_t length) {
  enum Operation { start, stop, load, position };
  std::unique_ptr<Multiplexer>& running = program.multiplexer;
  return attempt(call, -1, [&] {
    if (operation < start || operation > position) fail("fastMux has the operations 0 to 3, and no ", operation);
    if (operation == start || operation == stop) running.reset();
    if (operation == stop) return 0;
    const std::string bytes = buffer.bytes(buffer.clamp(length));
    if (operation == start)
      running = std::make_unique<Multiplexer>(*program.board.backend, program.board.pins, program.owner, bytes,
                                              Duration(period));
    if (!running) fail("fastMux has not been started");
    if (const std::string problem = running->problem(); !problem.empty()) fail("fastMux has stopped: ", problem);
    if (operation == load) running->load(bytes);
    return operation == position ? running->position() : 0;
  });
}

std::int32_t peek(Call call, std::int32_t /*address*/) {
  call.warn("peekReg gives -1, for there are no ESP32 registers here");
  return -1;
}

void poke(Call call, std::int32_t /*address*/, std::int32_t /*value*/) {
  call.warn("pokeReg does nothing, for there are no ESP32 registers here");
}

constexpr auto builtins = std::array{
    function<set_mode>("pinMode", "pin, mode",
                       "Hold a pin and set its mode; 0x13 is an open-drain output. Faults if the pin cannot be had."),
    function<take_pin>("gpioInit", "pin, mode", "As pinMode, but first take the pin from a pack that holds it."),
    function<is_free>("pinFree", "pin", "1 if the program can have the pin. It never faults."),
    function<write>("digitalWrite", "pin, value",
                    "Set an output. A pin without a mode becomes one; an input keeps the level for later."),
    function<write>("gpioWrite", "pin, value", "Another name for digitalWrite."),
    function<read>("digitalRead", "pin", "A pin's level, whoever holds it; 0, with a warning, if it cannot be read."),
    function<read_analog>("analogRead", "pin",
                          "A pin's voltage as 0 to 4095; 0, with a warning, if it cannot be read."),
    function<write_analog>("analogWrite", "pin, value", "Set a pin's PWM, from 0 to gpio.pwm_range, which is 1023."),
    function<read_back>("gpio.read_scaled", "pin, full",
                        "As analogRead, up to `full`. A simulated pin with PWM gives what was written."),
    function<write_scaled>("gpio.write_scaled", "pin, value, full", "As analogWrite, up to `full`."),
    function<multiplex>(
        "fastMux", "op, period_us, buf, len",
        "Scan pins 0 to 31 in the background. 0 starts with the pins in buf, 1 stops, 2 loads the sequence in buf "
        "and 3 gives the position. -1 on failure."),
    function<peek>("peekReg", "addr", "Gives -1, with a warning: there are no ESP32 registers."),
    function<poke>("pokeReg", "addr, val", "Does nothing, with a warning."),
    variable<read_first_analog>("tasm_analog0", "The same as analogRead(0)."),
    constant("LOW", 0, "A pin's level."),
    constant("HIGH", 1, "A pin's level."),
    constant("INPUT", input, "A pin's mode."),
    constant("OUTPUT", input | output, "A pin's mode."),
    constant("INPUT_PULLUP", input | pull_up, "A pin's mode."),
    constant("INPUT_PULLDOWN", input | pull_down, "A pin's mode."),
};

}  // namespace

BuiltinTable pin_builtins() { return builtins; }

}  // namespace mote::gpio
