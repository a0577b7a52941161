// The simulated CAN bus. Every frame is acknowledged, and takes no time.
#pragma once

#include "hardware.hpp"
#include "mote/cpp/transcript.hpp"

namespace mote::gpio {

class SimulatedCan {
 public:
  /// The node must end before the bus.
  std::unique_ptr<CanNode> open(Host host, bool hears_itself);
  /// From a node outside the board.
  void inject(const mote_can_frame& frame) { deliver(frame, nullptr); }

  /// How a frame stands in `sent`.
  static std::string entry(const mote_can_frame& frame);

  /// What the board's nodes have sent.
  scenario::Transcript sent;
  /// The last few of those.
  std::deque<mote_can_frame> recent;

 private:
  class Node;

  void deliver(const mote_can_frame& frame, const Node* sender);

  std::vector<Node*> nodes_;
};

}  // namespace mote::gpio
