// `print`, `printf` and the commands that list something.
#include <charconv>

#include "builtins/builtins.hpp"

namespace mote::bitlash {
namespace {

constexpr std::int32_t widest = 1 << 16;

void put(Runner& runner, std::string_view bytes) {
  checked(runner, [&] { runner.print(bytes); });
}

std::string digits(std::uint32_t number, int base) {
  std::string text(32, '\0');
  text.resize(std::to_chars(text.data(), text.data() + text.size(), number, base).ptr - text.data());
  for (char& digit : text) digit = static_cast<char>(std::toupper(digit));
  return text;
}

std::string padded(std::string_view text, std::int32_t width, char padding) {
  return concat(std::string(std::clamp<std::int64_t>(width - std::ssize(text), 0, widest), padding), text);
}

void print(Runner& runner, Bytes text, std::int32_t length) { put(runner, text.bytes(text.clamp(length))); }

void print_number(Runner& runner, std::int32_t number, std::int32_t modifier) {
  if (modifier == 0) return put(runner, concat(number));
  if (modifier == 's') return put(runner, runner.string(number));
  if (modifier == 'x' || modifier == 'b') return put(runner, digits(number, modifier == 'x' ? 16 : 2));
  put(runner, modifier == 'y' ? std::string(1, static_cast<char>(number))
                              : std::string(std::clamp(number, 0, widest), static_cast<char>(modifier)));
}

std::int32_t redirect(Runner& runner, std::int32_t pin) { return std::exchange(runner.output_pin, pin); }

void set_baud(Runner& runner, std::int32_t pin, std::int32_t baud) {
  runner.bauds[pin] = baud;
  const auto* serial = runner.slot.host().find_service<mote_serial>(MOTE_SERIAL_SERVICE, MOTE_SERIAL_VERSION);
  const mote_serial_format format{baud, 8, 'N', 1};
  if (serial != nullptr && runner.ports.contains(pin) && !serial->set_format(serial->self, runner.ports[pin], &format))
    runner.refuse(concat("pin ", pin, " cannot send at ", baud, " baud"));
}

class Formatting {
 public:
  Formatting(Runner& runner, Values values) : runner_(runner), values_(values), format_(runner.string(next())) {}

  void print() {
    for (std::string_view rest = format_; !rest.empty();) {
      const std::size_t percent = std::min(rest.find('%'), rest.size());
      runner_.print(rest.substr(0, percent));
      rest.remove_prefix(std::min(percent + 1, rest.size()));
      if (!rest.empty()) convert(rest);
    }
  }

 private:
  std::int32_t next() {
    if (values_.empty() || values_[0].is_array) fail("the format of 'printf' takes more arguments");
    return to_int(std::exchange(values_, values_.subspan(1))[0]);
  }

  void convert(std::string_view& rest) {
    const char padding = rest.starts_with('0') ? '0' : ' ';
    std::int32_t width = 0;
    rest.remove_prefix(rest.starts_with('-') ? 0 : std::from_chars(rest.begin(), rest.end(), width).ptr - rest.begin());
    if (rest.starts_with('*')) {
      width = std::clamp(next(), 0, INT32_MAX - 1);
      rest.remove_prefix(1);
    }
    const char letter = rest.empty() ? '\0' : rest[0];
    rest.remove_prefix(rest.empty() ? 0 : 1);
    if (letter == '#') {
      runner_.output_pin = next();
      if (width > 0) set_baud(runner_, runner_.output_pin, width);
    } else {
      runner_.print(text_for(letter, std::min(width, widest), padding));
    }
  }

  std::string text_for(char letter, std::int32_t width, char padding) {
    switch (letter) {
      case '%': return "%";
      case 's': return padded(runner_.string(next()), width, ' ');
      case 'c': return padded("", width + 1, static_cast<char>(next()));
      case 'u': return padded(digits(next(), 10), width, padding);
      case 'x': return padded(digits(next(), 16), width, padding);
      case 'b': return padded(digits(next(), 2), width, padding);
      case 'd': break;
      default: fail("after a '%', 'printf' takes a width and one of d, u, x, b, s, c, # and %");
    }
    const std::int32_t number = next();
    if (number >= 0) return padded(concat(number), width, padding);
    return '-' + padded(concat(-std::int64_t{number}), width - 1, padding);
  }

  Runner& runner_;
  Values values_;
  std::string format_;
};

void print_formatted(Runner& runner, Values values) {
  if (values.empty()) return put(runner, "\n");
  checked(runner, [&] {
    const std::int32_t pin = runner.output_pin;
    Formatting(runner, values).print();
    runner.output_pin = pin;
  });
}

std::int32_t number_of(Runner& runner, std::string_view text) { return runner.number_of(text); }
void copy_string(const Runner& runner, std::int32_t number, TextBuffer target) { target.assign(runner.string(number)); }

// Listings

void list_functions(Runner& runner) {
  std::string text;
  for (const Store::Entry& entry : runner.shell.store.entries())
    text += concat("function ", entry.name, " {", entry.text, "};\n");
  put(runner, text);
}

void list_tasks(Runner& runner) {
  std::string text;
  for (std::size_t number = 0; number < runner.tasks.size(); ++number) {
    if (const auto& task = runner.tasks.at(number)) text += concat(number, ": ", task->name, "\n");
  }
  put(runner, text);
}

void show_store(Runner& runner) {
  constexpr std::uint32_t first_address = 0xE000;
  std::string text;
  for (std::uint32_t address = 0; address < Store::size; ++address) {
    if (address % 64 == 0) text += concat("\n", digits(first_address + address, 16), ":");
    if (address % 4 == 0) text += address % 8 == 0 ? "  " : " ";
    const auto byte = static_cast<unsigned char>(runner.shell.store.bytes()[address]);
    text += byte == 255 ? '.' : byte == 0 ? '$' : byte < ' ' || byte > '~' ? '^' : static_cast<char>(byte);
  }
  put(runner, text + '\n');
}

void show_banner(Runner& runner) { put(runner, banner); }

void help(Runner& runner) {
  std::string text = "Commands:";
  for (const std::string_view name : command_names) text += concat(" ", name);
  text += "\nFunctions:";
  for (const OwnFunction& function : own_functions) text += concat(" ", function.name);
  put(runner, text +
                  "\nVariables: a to z, and the pins d0 to d69 and a0 to a69\n"
                  "The builtins of the packs can be called too: see 'mote builtins'.\n");
  list_functions(runner);
}

constexpr auto builtins = std::array{
    function<print>("bitlash.print", "text, length", "Print bytes."),
    function<print_number>("bitlash.print_number", "number, modifier",
                           "Print a number, as the character after `:` says."),
    function<redirect>("bitlash.redirect", "pin", "Print to that pin, or with 0 to the console. Gives the pin before."),
    function<set_baud>("bitlash.baud", "pin, baud", "Set a pin's baud rate."),
    function<print_formatted>("bitlash.printf", "values", "The first is the number of a format."),
    function<number_of>("bitlash.string", "text", "The number that stands for a string."),
    function<copy_string>("bitlash.copy_string", "number, buffer", "The string that a number stands for."),
    function<list_functions>("bitlash.ls", "", "The command."),
    function<list_tasks>("bitlash.ps", "", "The command."),
    function<show_store>("bitlash.peep", "", "The command."),
    function<show_banner>("bitlash.banner", "", "Print the version line."),
    function<help>("bitlash.help", "", "The command."),
};

}  // namespace

BuiltinTable printing_builtins() { return builtins; }

}  // namespace mote::bitlash
