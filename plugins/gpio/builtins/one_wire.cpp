// The 1-Wire bus on one pin.
#include "builtins/builtins.hpp"
#include "builtins/program.hpp"

namespace mote::gpio {
namespace {

constexpr Duration reset_time{960};
constexpr Duration bit_time{70};

template <class Step>
std::int32_t run(Call call, Program& program, Duration time, const Step& step, Program::Finish finish) {
  if (!program.one_wire) {
    call.warn("there is no 1-Wire bus before owSetPin");
    return 0;
  }
  const auto work = [master = program.one_wire, step]() -> Reply { return step(*master); };
  return program.transfer(call, program.one_wire->device(), time, work, finish);
}

void set_pin(Program& program, std::int32_t pin) {
  Board& board = program.board;
  board.pins.check_free_for(program.owner, pin);
  auto master = std::make_shared<OneWireMaster>(board.backend->one_wire(pin));
  if (program.one_wire) board.pins.unreserve(program.owner, program.one_wire_pin);
  board.pins.reserve(program.owner, pin);
  program.one_wire = std::move(master);
  program.one_wire_pin = pin;
}

std::int32_t reset(Call call, Program& program) {
  return run(
      call, program, reset_time, [](OneWireMaster& master) { return master.reset() ? Reply("") : std::nullopt; },
      has_succeeded);
}

template <int Count>
void write(Call call, Program& program, std::int32_t bits) {
  run(
      call, program, Count * bit_time, [bits](OneWireMaster& master) { return master.write_bits(bits, Count), ""; },
      has_succeeded);
}

template <int Count>
std::int32_t read(Call call, Program& program) {
  return run(
      call, program, Count * bit_time,
      [](OneWireMaster& master) { return std::string{static_cast<char>(master.read_bits(Count))}; }, first_byte);
}

void restart_search(Call call, Program& program) {
  run(
      call, program, {}, [](OneWireMaster& master) { return master.restart_search(), ""; }, has_succeeded);
}

std::int32_t search(Call call, Program& program, MutableBytes rom) {
  if (rom.size() < OneWireBus::rom_size) fail("owSearch needs an array of ", OneWireBus::rom_size, " elements");
  return run(
      call, program, reset_time, [](OneWireMaster& master) { return master.search_next(); },
      [](Call resumed, const Reply& found) {
        if (found) array_argument(resumed, 0).write_bytes(*found);
        return found ? 1 : 0;
      });
}

constexpr auto builtins = std::array{
    function<set_pin>("owSetPin", "pin", "Use the 1-Wire bus on this pin. Faults if the pin cannot be had."),
    function<reset>("owReset", "", "Reset the bus. 1 if a device is there."),
    function<write<8>>("owWrite", "byte", "Write a byte."),
    function<read<8>>("owRead", "", "Read a byte."),
    function<write<1>>("owWriteBit", "bit", "Write a bit."),
    function<read<1>>("owReadBit", "", "Read a bit."),
    function<restart_search>("owSearchReset", "", "Make the next owSearch start with the first device."),
    function<search>("owSearch", "rom", "Store the next device's 8 bytes, and give 1; or 0 after the last."),
};

}  // namespace

BuiltinTable one_wire_builtins() { return builtins; }

}  // namespace mote::gpio
