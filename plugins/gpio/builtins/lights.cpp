// WS2812 LEDs and DMX.
#include "builtins/builtins.hpp"
#include "builtins/program.hpp"

namespace mote::gpio {
namespace {

constexpr std::int32_t position_bits = 0x7FF;
constexpr std::int32_t with_white = 0x1000;
constexpr Colour colour_bits = 0xFF'FFFF;
constexpr std::size_t most_pixels = 1 << 16;
constexpr Duration pixel_time{30};

std::int32_t paint(Call call, Program& program, int pin, std::size_t first, const std::vector<Colour>& colours,
                   bool has_white) {
  const Strip& strip = program.board.backend->strip(pin);
  Work show = program.board.lights.paint(program.owner, pin, first, colours, has_white);
  return program.transfer(call, strip, pixel_time * (first + colours.size()), std::move(show), has_succeeded);
}

void set_pixels(Call call, Program& program, Ints cells, std::int32_t length, std::int32_t offset) {
  const bool has_white = (offset & with_white) != 0;
  std::vector<Colour> colours(std::min({cells.clamp(length), cells.size() / (has_white ? 2 : 1), most_pixels}));
  for (std::size_t index = 0; index < colours.size(); ++index) {
    const auto half = [&](std::size_t which) { return static_cast<Colour>(cells.cell(2 * index + which)) & 0xFFFF; };
    colours[index] = has_white ? std::rotr(half(0) << 16 | half(1), 8) : cells.cell(index) & colour_bits;
  }
  attempt(call, 0, [&] { return paint(call, program, main_strip, offset & position_bits, colours, has_white); });
}

std::int32_t set_led(Call call, Program& program, std::int32_t pin, std::int32_t colour) {
  return attempt(call, 0, [&] {
    Pins::check(pin);
    return paint(call, program, pin, 0, {colour & colour_bits}, false);
  });
}

std::int32_t start_dmx(Call call, Program& program, std::int32_t pin) {
  Lights& lights = program.board.lights;
  return attempt(call, 0, [&] {
    Link& link = lights.start_dmx(program.owner, pin).link();
    return when_settled(call, link, [&](Call resumed) {
      if (link.problem().empty()) return 1;
      resumed.warn(link.problem());
      lights.stop_dmx();
      return 0;
    });
  });
}

void write_dmx(Call call, Program& program, std::int32_t channel, std::int32_t value) {
  attempt(call, 0, [&] { return program.board.lights.write_dmx(program.owner, channel, value), 0; });
  program.board.observers.notify();
}

constexpr auto builtins = std::array{
    function<set_pixels>(
        "setPixels", "colors, len, offset",
        "Show len pixels of 0xRRGGBB on the LED strip, from that position on. With 0x1000 in offset, each "
        "takes two elements: 0xRRGG and 0xBBWW."),
    function<set_led>("rgbLed", "gpio, color", "Show 0xRRGGBB on the one WS2812 at a pin. 1 on success."),
    function<start_dmx>("dmxInit", "gpio",
                        "Send a DMX universe again and again, on the serial port of that TX pin. 1 on success."),
    function<write_dmx>("dmxWrite", "channel, value",
                        "Set channel 1 to 512 to 0 to 255. After 30 s without a call, all go to 0."),
};

}  // namespace

BuiltinTable light_builtins() { return builtins; }

}  // namespace mote::gpio
