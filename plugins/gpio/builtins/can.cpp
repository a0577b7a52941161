// CAN, which the ESP32 calls TWAI.
#include "builtins/builtins.hpp"
#include "builtins/program.hpp"

namespace mote::gpio {
namespace {

enum class CanMode { normal, self_test, listen_only };

constexpr std::array rates{10, 25, 50, 100, 125, 250, 500, 800, 1000};

CanNode& node_of(const Program& program) {
  if (!program.can.node) fail("the CAN controller needs a twaiBegin that has succeeded");
  return *program.can.node;
}

std::size_t frames_waiting(CanNode& node) {
  if (node.received.empty()) node.refresh();
  return node.received.size();
}

void store(const MutableArray& array, std::initializer_list<std::size_t> values) {
  for (std::size_t index = 0; index < std::min(array.size(), values.size()); ++index)
    array.set_cell(index, static_cast<std::int32_t>(values.begin()[index]));
}

std::int32_t begin(Call call, Program& program, std::int32_t receive_pin, std::int32_t transmit_pin,
                   std::int32_t kilobits, std::int32_t mode) {
  Program::Can& can = program.can;
  return attempt(call, 0, [&] {
    if (can.node) fail("the CAN controller runs already; call twaiEnd first");
    if (std::ranges::count(rates, kilobits) == 0)
      fail("CAN runs at 10, 25, 50, 100, 125, 250, 500, 800 or 1000 kbit/s, not at ", kilobits);
    if (mode < 0 || CanMode{mode} > CanMode::listen_only) fail("twaiBegin has the modes 0 to 2, and no ", mode);
    can.pins = {receive_pin, transmit_pin};
    for (const int pin : can.pins) program.board.pins.check_free_for(program.owner, pin);
    can.node = program.board.backend->open_can(CanMode{mode} == CanMode::self_test);
    can.node->set_filter(can.filter);
    can.only_listens = CanMode{mode} == CanMode::listen_only;
    for (const int pin : can.pins) program.board.pins.reserve(program.owner, pin);
    return 1;
  });
}

void end(Program& program) {
  if (!std::exchange(program.can.node, nullptr)) return;
  for (const int pin : program.can.pins) program.board.pins.unreserve(program.owner, pin);
}

std::int32_t available(Call call, const Program& program) {
  const std::size_t count = program.can.node ? frames_waiting(*program.can.node) : 0;
  if (count == 0) program.note_polling(call);
  return static_cast<std::int32_t>(count);
}

std::int32_t receive(Call call, const Program& program, MutableInts meta, MutableBytes data, std::int32_t most) {
  return attempt(call, -1, [&]() -> std::size_t {
    CanNode& node = node_of(program);
    if (available(call, program) == 0) return 0;
    const mote_can_frame frame = node.received.front();
    node.received.pop_front();
    store(meta, {frame.id, frame.is_extended ? 1U : 0U, frame.length});
    return data.write_bytes(
        {reinterpret_cast<const char*>(frame.data), std::min<std::size_t>(frame.length, data.clamp(most))});
  });
}

std::int32_t send(Call call, const Program& program, std::int32_t id, std::int32_t is_extended, std::int32_t length,
                  Bytes data) {
  return attempt(call, 0, [&] {
    CanNode& node = node_of(program);
    if (program.can.only_listens) fail("the CAN controller only listens, for its mode is 2");
    if (!data.holds(length)) fail("the array has no ", length, " bytes to send");
    mote_can_frame frame{static_cast<std::uint32_t>(id), is_extended != 0,
                         static_cast<std::uint8_t>(std::min(length, UINT8_MAX))};
    check_frame(frame);
    std::ranges::copy(data.bytes(frame.length), frame.data);
    node.send(frame);
    return 1;
  });
}

bool report(const Program& program, MutableInts counters) {
  if (!program.can.node) return false;
  CanNode& node = *program.can.node;
  node.refresh();
  store(counters, {node.received.size(), node.waiting_to_send(), static_cast<std::size_t>(node.errors)});
  return true;
}

bool set_filter(Program& program, std::int32_t id, std::int32_t ignored, std::int32_t is_extended) {
  program.can.filter = {static_cast<std::uint32_t>(id), static_cast<std::uint32_t>(ignored), is_extended != 0};
  if (program.can.node) program.can.node->set_filter(program.can.filter);
  return true;
}

constexpr auto builtins = std::array{
    function<begin>("twaiBegin", "rx_pin, tx_pin, kbits, mode",
                    "Join the CAN bus. In mode 1 the program also receives its own frames, and in mode 2 it only "
                    "listens. 1 on success."),
    function<end>("twaiEnd", "", "Leave the bus, and release the pins."),
    function<available>("twaiAvailable", "", "How many frames wait."),
    function<receive>(
        "twaiRecv", "meta, data, max_dlc",
        "Take a frame, with its id, extended flag and length in meta. Gives the bytes stored; 0 if none waits, or -1."),
    function<send>("twaiSend", "id, ext, dlc, data", "Send a frame. 1 on success."),
    function<report>(
        "twaiStatus", "counters",
        "Store the frames that wait to be read and to be sent, and the bus errors. 1, or 0 before twaiBegin."),
    function<set_filter>("twaiFilter", "id_acc, id_mask, ext_flag",
                         "Receive only frames of that kind whose id is id_acc outside the bits of id_mask; all, if "
                         "that is 0x1FFFFFFF. Gives 1."),
};

}  // namespace

BuiltinTable can_builtins() { return builtins; }

}  // namespace mote::gpio
