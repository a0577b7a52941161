// SPI, on a controller or bit-banged.
#include "builtins/builtins.hpp"
#include "builtins/program.hpp"

namespace mote::gpio {
namespace {

constexpr std::int32_t first_bus = -1;
constexpr std::int32_t second_bus = -2;
constexpr std::int32_t selects_each_byte = 4;
constexpr std::int32_t most_megahertz = 200;
constexpr int megahertz = 1'000'000;

// Among the arguments of spiTransfer.
constexpr std::size_t buffer_argument = 1;
constexpr std::size_t mode_argument = 3;

std::size_t bytes_per_element(std::int32_t mode) { return mode == selects_each_byte ? 1 : mode; }

std::shared_ptr<SpiBus> bit_bang(Program& program, std::int32_t clock, std::int32_t out, std::int32_t in) {
  Pins& pins = program.board.pins;
  SpiLines lines{
      .clock = pins.configure(program.owner, clock, MOTE_PIN_OUTPUT, false), .clock_pin = clock, .in_pin = in};
  if (in >= 0) lines.in = pins.configure(program.owner, in, MOTE_PIN_INPUT);
  if (out >= 0) lines.out = pins.configure(program.owner, out, MOTE_PIN_OUTPUT, false);
  return program.board.backend->bit_banged_spi(std::move(lines));
}

std::int32_t start(Call call, Program& program, std::int32_t clock, std::int32_t out, std::int32_t in,
                   std::int32_t speed) {
  Program::Spi& spi = program.spi;
  spi.bus = nullptr;
  return attempt(call, 0, [&] {
    if (clock < second_bus) fail("the clock of spiInit is a pin, or -1 or -2 for a controller; not ", clock);
    spi.bit_banged = clock >= 0 ? bit_bang(program, clock, out, in) : nullptr;
    spi.bus = clock >= 0 ? spi.bit_banged.get() : &program.board.backend->spi(first_bus - clock);
    spi.hertz = (clock >= 0 ? 1 : std::clamp(speed, 1, most_megahertz)) * megahertz;
    const auto open = [bus = spi.bus, kept = spi.bit_banged] { return bus->open(), ""; };
    return program.transfer(call, *spi.bus, {}, open, has_succeeded);
  });
}

void set_select(Call call, Program& program, std::int32_t index, std::int32_t pin) {
  if (index < 1 || index > std::ssize(program.spi.selects))
    return call.warn(concat("chip selects go from 1 to ", program.spi.selects.size(), ", and there is no ", index));
  program.spi.selects[index - 1] = {
      pin, pin >= 0 ? program.board.pins.configure(program.owner, pin, MOTE_PIN_OUTPUT, true) : nullptr};
}

std::int32_t store_reply(Call call, const Reply& reply) {
  if (!reply) return 0;
  const MutableArray buffer = array_argument(call, buffer_argument);
  const std::size_t width = bytes_per_element(call.raw()->arguments[mode_argument].as.i);
  for (std::size_t index = 0; index < reply->size() / width; ++index) {
    std::int32_t value = 0;
    for (const char byte : reply->substr(index * width, width)) value = value << 8 | static_cast<std::uint8_t>(byte);
    buffer.set_cell(index, value);
  }
  return static_cast<std::int32_t>(reply->size());
}

std::string bytes_to_send(const Array& buffer, std::size_t count, std::int32_t mode) {
  if (mode < 1 || mode > selects_each_byte) fail("spiTransfer has the modes 1 to 4, and no ", mode);
  const std::size_t width = bytes_per_element(mode);
  if (width > mote_type_size(buffer.type()))
    fail("mode ", mode, " of spiTransfer has ", 8 * width, " bits in each element, so it needs an int array");
  std::string bytes;
  for (std::size_t index = 0; index < count; ++index) {
    for (std::size_t rank = width; rank-- > 0;) bytes += static_cast<char>(buffer.cell(index) >> (8 * rank));
  }
  return bytes;
}

std::int32_t transfer(Call call, Program& program, std::int32_t index, MutableBytes buffer, std::int32_t length,
                      std::int32_t mode) {
  const Program::Spi& spi = program.spi;
  return attempt(call, 0, [&] {
    if (spi.bus == nullptr) fail("spiTransfer needs a spiInit that has succeeded");
    if (index < 0 || index > std::ssize(spi.selects)) fail("chip selects go from 1 to 4, or 0 for none; not ", index);
    const Program::Spi::Select select = index > 0 ? spi.selects[index - 1] : Program::Spi::Select();
    SpiBus* selecting = spi.bit_banged ? nullptr : program.board.backend->spi_selected_by(select.pin);
    SpiBus* bus = selecting != nullptr ? selecting : spi.bus;
    const SpiTransfer request{selecting != nullptr ? nullptr : select.line,
                              bytes_to_send(buffer, buffer.clamp(length), mode), spi.hertz, mode == selects_each_byte};
    const Duration time(10 + 8 * request.bytes.size() / (spi.hertz / megahertz));
    const auto work = [bus, kept = spi.bit_banged, request] { return run_spi_transfer(*bus, request); };
    return program.transfer(call, *bus, time, work, store_reply);
  });
}

constexpr auto builtins = std::array{
    function<start>(
        "spiInit", "sclk, mosi, miso, speed_mhz",
        "Use SPI bus 0 if sclk is -1, bus 1 if it is -2, and else these pins, with -1 for none. 1 on success."),
    function<set_select>("spiSetCS", "index, pin", "Make a pin the chip select 1 to 4, and set it high."),
    function<transfer>(
        "spiTransfer", "cs, buf, len, mode",
        "Exchange len elements with the device on chip select cs, or 0 for none. Modes 1 to 3 are the bytes in "
        "an element, and 4 selects for each byte. Gives the number of bytes, or 0."),
};

}  // namespace

BuiltinTable spi_builtins() { return builtins; }

}  // namespace mote::gpio
