#include "control/commands.hpp"

#include <iterator>
#include <sstream>

#include "mote/cpp/steps.hpp"
#include "notation.hpp"
#include "sim/simulation.hpp"

namespace mote::gpio {
namespace {

using scenario::hex_bytes;
using scenario::number_text;
using scenario::parse_hex_bytes;

int pin_of(const mote_command& command) {
  if (!command.has_index) fail("the pin's number follows the command's name, as in SimPin4");
  Pins::check(command.index);
  return command.index;
}

std::vector<std::string> words_of(std::string payload) {
  std::ranges::replace(payload, '=', ' ');
  std::istringstream stream(payload);
  return {std::istream_iterator<std::string>(stream), {}};
}

std::string list_of(const auto& items, const auto& to_text) {
  std::string text;
  for (const auto& item : items) text += (text.empty() ? "" : ",") + json_text(to_text(item));
  return concat("[", text, "]");
}

std::string describe_pins(const Board& board) {
  constexpr std::array modes{"reserved", "input", "pull-up", "pull-down", "output", "open-drain"};
  JsonObject pins;
  for (int number = 0; number < pin_count; ++number) {
    const Pins::Pin& pin = board.pins.at(number);
    if (pin.owner == nullptr) continue;
    JsonObject entry;
    entry.add_text("Owner", pin.owner->name).add_text("Mode", modes.at(pin.mode));
    if (pin.duty) {
      entry.add("Pwm", concat(pwm_value(board, *pin.duty)));
    } else if (board.simulation != nullptr || pin.is_output()) {
      entry.add("Level", (board.simulation != nullptr ? board.simulation->nets.level(number) : pin.level) ? "1" : "0");
    }
    pins.add(concat(number), entry.text());
  }
  return pins.text();
}

/// The simulated pins that programs read without holding them, and the analog inputs.
JsonObject describe_inputs(const Board& board) {
  JsonObject digital;
  JsonObject analog;
  for (int pin = 0; board.simulation != nullptr && pin < pin_count; ++pin) {
    const Nets& nets = board.simulation->nets;
    if (board.pins.at(pin).owner == nullptr && board.pins.at(pin).line)
      digital.add_number(concat(pin), nets.level(pin) ? 1 : 0);
    if (board.simulation->was_read_as_analog(pin)) analog.add_number(concat(pin), nets.analog(pin));
  }
  return JsonObject().add("Read", digital.text()).add("Analog", analog.text());
}

std::string describe_board(const Board& board) {
  JsonObject strips;
  for (const auto& entry : board.lights.strips()) {
    strips.add(
        entry.first == main_strip ? "strip" : concat(entry.first),
        list_of(entry.second.colours, [&](Colour colour) { return colour_text(colour, entry.second.has_white); }));
  }
  JsonObject channels;
  for (int channel = 1; channel <= dmx_channel_count; ++channel) {
    if (const int value = board.lights.dmx_value(channel)) channels.add(concat(channel), concat(value));
  }
  JsonObject ports;
  for (const auto& [pin, target] : board.ports.targets()) ports.add_text(concat(pin), target);
  JsonObject whole;
  whole.add_text("Backend", board.simulation != nullptr ? "sim" : "linux").add("Pins", describe_pins(board));
  whole.add_members(describe_inputs(board).members()).add("Serial", ports.text());
  return whole.add("Leds", strips.text()).add("Dmx", channels.text()).text();
}

std::string describe_part(const Part& part) {
  JsonObject values;
  for (std::size_t index = 0; index < part.quantities().size(); ++index) {
    const std::string& name = part.quantities()[index].name;
    if (part.value(index) != 0 || !parse_integer(name)) values.add(name, number_text(part.value(index)));
  }
  return values.text();
}

std::string set_pin(Board& board, const mote_command& command) {
  Nets& nets = board.simulated().nets;
  const int pin = pin_of(command);
  if (*command.payload != '\0') nets.connect(pin, parse_outside(command.payload));
  return nets.level(pin) ? "1" : "0";
}

std::string set_analog(Board& board, const mote_command& command) {
  Nets& nets = board.simulated().nets;
  const int pin = pin_of(command);
  if (*command.payload != '\0')
    nets.set_analog(pin, parse_bounded(command.payload, "an analog value", 0, largest_analog));
  return concat(nets.analog(pin));
}

/// With the escapes \n, \r, \t, \xNN and \\.
std::string unescape(std::string_view text) {
  constexpr std::string_view letters = "nrt\\";
  constexpr std::string_view meanings = "\n\r\t\\";
  std::string bytes;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\\') {
      bytes += text[at];
    } else if (text.substr(++at, 1) == "x" && text.size() >= at + 3) {
      bytes += parse_hex_bytes(text.substr(at + 1, 2));
      at += 2;
    } else if (at < text.size() && letters.find(text[at]) != std::string_view::npos) {
      bytes += meanings[letters.find(text[at])];
    } else {
      fail(R"(a backslash starts one of \n, \r, \t, \xNN and \\)");
    }
  }
  return bytes;
}

std::string use_serial(Board& board, const mote_command& command) {
  const int pin = pin_of(command);
  if (*command.payload != '\0') {
    board.ports.feed(pin, unescape(command.payload));
    return json_text("Done");
  }
  const std::string bytes = board.ports.take_recent_output(pin);
  std::string text = bytes;
  std::ranges::replace_if(
      text, [](unsigned char byte) { return byte > '~'; }, '?');
  return JsonObject().add_text("Text", text).add_text("Hex", hex_bytes(bytes)).text();
}

std::string use_can(Board& board, const mote_command& command) {
  SimulatedCan& can = board.simulated().can;
  if (*command.payload == '\0') return list_of(std::exchange(can.recent, {}), frame_text);
  can.inject(parse_frame(command.payload));
  return json_text("Done");
}

std::string set_device(Board& board, const mote_command& command) {
  const std::vector<std::string> words = words_of(command.payload);
  if (words.size() % 2 == 0 && !words.empty()) fail("write SimDevice NAME QUANTITY=VALUE");
  if (!words.empty()) {
    Part& part = board.simulated().part(words[0]);
    std::map<std::size_t, double> values;
    for (std::size_t at = 1; at < words.size(); at += 2)
      values[part.find(words[at])] = part.parse(part.find(words[at]), words[at + 1]);
    for (const auto& [quantity, value] : values) part.set(quantity, value);
  }
  JsonObject parts;
  for (const Part& part : board.simulated().parts) {
    if (words.empty() || part.name == words[0]) parts.add(part.name, describe_part(part));
  }
  return parts.text();
}

}  // namespace

std::string colour_text(Colour colour, bool has_white) {
  return hex_number(colour & 0xFF'FFFF, 6) + (has_white ? hex_number(colour >> 24, 2) : "");
}

int pwm_value(const Board& board, double duty) { return static_cast<int>(std::lround(duty * board.pwm_range)); }

std::list<ConsoleCommand> add_commands(Board& board) {
  std::list<ConsoleCommand> commands;
  commands.emplace_back(board.host, "Board",
                        [&board](const mote_command& /*command*/) { return describe_board(board); });
  if (board.simulation == nullptr) return commands;
  const auto add = [&](const char* name, std::string (*handler)(Board&, const mote_command&)) {
    commands.emplace_back(board.host, name,
                          [&board, handler](const mote_command& command) { return handler(board, command); });
  };
  add("SimPin", set_pin);
  add("SimAnalog", set_analog);
  add("SimSerial", use_serial);
  add("SimCan", use_can);
  add("SimDevice", set_device);
  return commands;
}

}  // namespace mote::gpio
