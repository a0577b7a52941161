#include "control/steps.hpp"
#include "sim/simulation.hpp"

namespace mote::gpio {
namespace {

using scenario::Actions;

std::unique_ptr<Step> set_pins(Board& board, const mote_node& value, const std::string& /*folder*/) {
  Nets& nets = board.simulated().nets;
  auto actions = std::make_unique<Actions>();
  for_each_entry(value, "{4: high}", [&](const mote_node& entry) {
    actions->list.emplace_back(
        [&nets, pin = parse_pin(entry.key), outside = parse_outside(text_of(entry))] { nets.connect(pin, outside); });
  });
  return actions;
}

std::unique_ptr<Step> set_analog(Board& board, const mote_node& value, const std::string& /*folder*/) {
  Nets& nets = board.simulated().nets;
  auto actions = std::make_unique<Actions>();
  for_each_entry(value, "{34: 2048}", [&](const mote_node& entry) {
    const int steps = parse_bounded(text_of(entry), "an analog value", 0, largest_analog);
    actions->list.emplace_back([&nets, pin = parse_pin(entry.key), steps] { nets.set_analog(pin, steps); });
  });
  return actions;
}

std::unique_ptr<Step> send_serial(Board& board, const mote_node& value, const std::string& folder) {
  auto actions = std::make_unique<Actions>();
  for_each_entry(value, R"({16: "PING\n"})", [&](const mote_node& entry) {
    for (const mote_node& item : one_or_more(entry))
      actions->list.emplace_back([&board, pin = parse_pin(entry.key), bytes = scenario::bytes_of(item, folder)] {
        board.ports.feed(pin, bytes);
      });
  });
  return actions;
}

std::unique_ptr<Step> send_frames(Board& board, const mote_node& value, const std::string& /*folder*/) {
  SimulatedCan& can = board.simulated().can;
  auto actions = std::make_unique<Actions>();
  for (const mote_can_frame& frame : can_frames(value))
    actions->list.emplace_back([&can, frame] { can.inject(frame); });
  return actions;
}

std::unique_ptr<Step> set_devices(Board& board, const mote_node& value, const std::string& /*folder*/) {
  auto actions = std::make_unique<Actions>();
  for_each_entry(value, "{room: {temperature: 21.5}}", [&](const mote_node& device) {
    Part& part = board.simulated().part(device.key);
    for_each_entry(device, "{temperature: 21.5}", [&](const mote_node& entry) {
      const std::size_t quantity = part.find(entry.key);
      actions->list.emplace_back(
          [&part, quantity, number = part.parse(quantity, text_of(entry))] { part.set(quantity, number); });
    });
  });
  return actions;
}

}  // namespace

void offer_stimuli(scenario::Words& words, Board& board) {
  words.stimulus("pin", std::bind_front(set_pins, std::ref(board)), MOTE_STEP_LASTS);
  words.stimulus("analog", std::bind_front(set_analog, std::ref(board)), MOTE_STEP_LASTS);
  words.stimulus("device", std::bind_front(set_devices, std::ref(board)), MOTE_STEP_LASTS);
  words.stimulus("serial", std::bind_front(send_serial, std::ref(board)));
  words.stimulus("can", std::bind_front(send_frames, std::ref(board)));
}

}  // namespace mote::gpio
