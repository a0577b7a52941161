// Serial ports, by handle.
#include "builtins/builtins.hpp"
#include "builtins/program.hpp"
#include "mote/cpp/format.hpp"

namespace mote::gpio {
namespace {

constexpr std::int32_t format_8n1 = 3;
constexpr std::int32_t format_count = 24;
constexpr std::int32_t least_buffer = 64;
constexpr std::int32_t largest_buffer = 2048;

mote_serial_format format_of(std::int32_t baud, std::int32_t config) {
  return {baud, static_cast<std::uint8_t>(5 + config % 4), "NEO"[config / 8],
          static_cast<std::uint8_t>(1 + config / 4 % 2)};
}

Port* find_port(const Program& program, std::int32_t handle) {
  return handle >= 0 && handle < std::ssize(program.serial) ? program.serial[handle].port.get() : nullptr;
}

std::int32_t begin(Call call, Program& program, std::int32_t receive_pin, std::int32_t transmit_pin, std::int32_t baud,
                   std::int32_t config, std::int32_t buffer_size) {
  if (config < 0 || config >= format_count) {
    call.warn(concat("there is no serial format ", config, ", so the port has 3, which is 8N1"));
    config = format_8n1;
  }
  // Programs change the baud rate by opening the same pins again.
  for (Program::SerialHandle& open : program.serial) {
    if (open.port && (open.port->uses(receive_pin) || open.port->uses(transmit_pin))) open.port.reset();
  }
  return attempt(call, -1, [&] {
    std::int32_t handle = 0;
    while (find_port(program, handle) != nullptr) ++handle;
    if (handle == std::ssize(program.serial)) fail("a program has at most ", handle, " serial ports open; close one");
    Program::SerialHandle& opened = program.serial[handle];
    opened = {program.board.ports.open(program.owner, receive_pin, transmit_pin, format_of(baud, config)),
              static_cast<std::size_t>(std::clamp(buffer_size, least_buffer, largest_buffer))};
    return when_settled(call, opened.port->link(), [&opened, handle](Call resumed) {
      if (opened.port->link().problem().empty()) return handle;
      resumed.warn(opened.port->link().problem());
      opened.port.reset();
      return -1;
    });
  });
}

void close(Program& program, std::int32_t handle) {
  if (find_port(program, handle) != nullptr) program.serial[handle].port.reset();
}

void send(Call call, const Program& program, std::int32_t handle, std::string_view bytes) {
  attempt(call, 0, [&] {
    Port* port = find_port(program, handle);
    if (port == nullptr) fail("the bytes are dropped, for no serial port has the handle ", handle);
    port->write(bytes);
    return when_settled(call, port->link(), [](Call /*call*/) { return 0; });
  });
}

/// As on the firmware, text for a port that is not open goes to the console.
void print(Call call, const Program& program, std::int32_t handle, std::string_view text) {
  find_port(program, handle) != nullptr ? send(call, program, handle, text) : call.host().print(text);
}

void print_line(Call call, const Program& program, std::int32_t handle, std::string_view text) {
  print(call, program, handle, concat(text, find_port(program, handle) != nullptr ? "\r\n" : "\n"));
}

void print_int(Call call, const Program& program, std::int32_t handle, std::int32_t value) {
  print(call, program, handle, concat(value));
}

void print_float(Call call, const Program& program, std::int32_t handle, float value) {
  constexpr std::size_t longest = 64;
  const mote_value number = make_value(value);
  print(call, program, handle, Formatter(longest).format("%.2f", {&number, 1}).text());
}

void write_byte(Call call, const Program& program, std::int32_t handle, std::int32_t byte) {
  send(call, program, handle, std::string(1, static_cast<char>(byte)));
}

void write_bytes(Call call, const Program& program, std::int32_t handle, Bytes buffer, std::int32_t length) {
  send(call, program, handle, buffer.bytes(buffer.clamp(length)));
}

std::int32_t available(Call call, Program& program, std::int32_t handle) {
  if (find_port(program, handle) == nullptr) return 0;
  Program::SerialHandle& open = program.serial[handle];
  // A loop that reads what it finds is not waiting.
  if (std::exchange(open.was_asked, true)) program.note_polling(call);
  // More may wait, but programs size their arrays by the buffer that they have asked for.
  return static_cast<std::int32_t>(std::min(open.port->link().available(), open.buffer_size));
}

std::int32_t read(Call call, Program& program, std::int32_t handle) {
  const Port* port = find_port(program, handle);
  const int byte = port != nullptr ? port->link().read() : -1;
  if (byte < 0) program.note_polling(call);
  if (byte >= 0) program.serial[handle].was_asked = false;
  return byte;
}

std::int32_t read_array(Call call, Program& program, std::int32_t handle, MutableBytes buffer, std::int32_t most) {
  const Port* port = find_port(program, handle);
  std::string bytes;
  for (int byte = 0; port != nullptr && bytes.size() < buffer.clamp(most) && (byte = port->link().read()) >= 0;)
    bytes += static_cast<char>(byte);
  if (bytes.empty()) program.note_polling(call);
  if (!bytes.empty()) program.serial[handle].was_asked = false;
  return static_cast<std::int32_t>(buffer.write_bytes(bytes));
}

constexpr auto builtins = std::array{
    function<begin>(
        "serialBegin", "rx, tx, baud, config, bufsize",
        "Open a port, with -1 for a pin that it lacks. config is 0 to 3 for 5 to 8 bits, plus 4 for two stop bits, "
        "plus 8 for even or 16 for odd parity. Gives a handle from 0 to 2, or -1."),
    function<close>("serialClose", "h", "Close a port. What was written is still sent."),
    function<print>("serialPrint", "h, text", "Send a text; or print it, if the port is not open."),
    function<print_line>("serialPrintln", "h, text", "The same, followed by CR and LF."),
    function<print_int>("serialPrintInt", "h, value", "The same for a number in decimal."),
    function<print_float>("serialPrintFloat", "h, value", "The same for a number with two decimals."),
    function<send>("serialWrite", "h, str", "Send a text, up to its terminator."),
    function<write_byte>("serialWriteByte", "h, b", "Send one byte."),
    function<write_bytes>("serialWriteBytes", "h, buf, len", "Send bytes, whatever their values."),
    function<available>("serialAvailable", "h", "How many bytes can be read now, up to the port's bufsize."),
    function<read>("serialRead", "h", "The next byte, or -1 if there is none."),
    function<read_array>("serialReadArray", "h, buf, max",
                         "Take up to max of the bytes that wait. Gives their number."),
};

}  // namespace

BuiltinTable serial_builtins() { return builtins; }

}  // namespace mote::gpio
