// The serial port profile of Bluetooth Classic.
#include "builtins/builtins.hpp"
#include "mote/cpp/suspension.hpp"

namespace mote::ble {
namespace {

using State = Port::State;

Int initialise(Program& program) {
  if (program.port.state == State::off) program.port.state = State::ready;
  return 1;
}

Int close(Program& program) {
  program.port.stream.reset();
  program.port.state = std::min(program.port.state, State::ready);
  return 1;
}

Int shut_down(Program& program) { return program.port = {}, 1; }

void receive(Program& program, const std::string& bytes) {
  Port& port = program.port;
  const std::size_t room = most_unread - port.received.size();
  port.received.append(bytes, 0, room);
  if (bytes.size() > room && !std::exchange(port.has_overflowed, true))
    program.log("bytes of the serial link are lost, since the program does not read them");
}

Int connect(Call call, Program& program, std::string_view text, Int channel) {
  constexpr Int last_channel = 30;
  Port& port = program.port;
  initialise(program);
  const auto address = Address::parse(text);
  if (!address) return call.warn("an address is written as 00:11:22:AA:BB:CC"), -2;
  if (channel > last_channel)
    return call.warn(concat("the channels are 1 to ", last_channel, ", or 0 for the device's own")), -3;
  if (port.state == State::open) return 0;
  port = {State::connecting};
  const auto end = [&program, address](const std::string& problem) {
    program.log(concat(address->text(), ": ", problem));
    close(program);
  };
  port.stream = program.radio.dial(
      *address, std::max(channel, 0),
      {[&port] { port.state = State::open; }, [&program](const std::string& bytes) { receive(program, bytes); }, end});
  return 0;
}

Int state(Program& program) { return static_cast<Int>(program.port.state); }
Int available(Program& program) { return static_cast<Int>(program.port.received.size()); }
Int read(Program& program, MutableBytes buffer, Int most) { return take_bytes(program.port.received, buffer, most); }

Int write(Call call, Program& program, Bytes buffer, Int count) {
  return attempt(call, -1, [&] {
    if (program.port.state != State::open) fail("the serial link is not open");
    if (!program.port.stream->send(bytes_of(buffer, count, most_unread)))
      fail("the device does not take the bytes that were written before");
    return count;
  });
}

Int search(Call call, Program& program, TextBuffer /*out*/, Int most, Int seconds) {
  initialise(program);
  const auto names = std::make_shared<std::map<Address, std::string>>();
  const auto inquiry = program.inquiries.insert(
      program.inquiries.end(),
      program.radio.inquire([names](const Advertisement& heard) { (*names)[heard.address] = heard.name; }));
  const auto finish = [&program, names, inquiry, most, suspension = Suspension(call, wait_flags(program.radio))] {
    program.inquiries.erase(inquiry);
    suspension.resume([&](Call resumed) {
      const MutableArray out = array_argument(resumed, 0);
      std::string text;
      for (const auto& [address, name] : *names) {
        if (const std::string line = concat(address.text(), " ", name, "\n");
            text.size() + line.size() < out.clamp(most))
          text += line;
      }
      out.assign(text);
      return program.radio.problem().empty() ? static_cast<Int>(names->size()) : -1;
    });
  };
  program.agenda.add(finish, std::chrono::seconds(seconds < 1 ? 5 : std::min(seconds, 30)),
                     program.radio.timer_flags());
  return 0;
}

constexpr auto builtins = std::array{
    function<initialise>("sppInit", "", "Make the classic serial link ready. Gives 1."),
    function<connect>("sppConnect", "address, channel",
                      "Start to connect, for channel 0 to the one that the device announces. Gives 0, or less."),
    function<state>("sppState", "", "0 off, 1 ready, 2 connecting or 3 open."),
    function<available>("sppAvailable", "", "How many bytes are waiting."),
    function<read>("sppRead", "buf, max", "Take them, without waiting. Gives the count."),
    function<write>("sppWrite", "buf, len", "Send bytes. Gives their count, or -1."),
    function<close>("sppClose", "", "Close the link. Gives 1."),
    function<shut_down>("sppDeinit", "", "Close it, and go to state 0. Gives 1."),
    function<search>(
        "sppScan", "out, max, seconds",
        "Search for 1 to 30 seconds, and list a line of address and name for each device. Gives their count, or -1."),
};

}  // namespace

BuiltinTable classic_builtins() { return builtins; }

}  // namespace mote::ble
