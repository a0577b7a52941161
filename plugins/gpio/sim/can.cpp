#include "sim/can.hpp"

#include "notation.hpp"

namespace mote::gpio {

class SimulatedCan::Node final : public CanNode {
 public:
  Node(Host host, SimulatedCan& bus, bool hears_itself) : CanNode(host), bus_(bus), hears_itself_(hears_itself) {
    bus_.nodes_.push_back(this);
  }
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  ~Node() override { std::erase(bus_.nodes_, this); }

  void send(const mote_can_frame& frame) override {
    constexpr std::size_t most_recent = 64;
    if (bus_.sent.is_read()) bus_.sent.append(entry(frame));
    bus_.recent.push_back(frame);
    if (bus_.recent.size() > most_recent) bus_.recent.pop_front();
    bus_.deliver(frame, hears_itself_ ? nullptr : this);
  }

  void set_filter(const CanFilter& filter) override { filter_ = filter; }

  void offer(const mote_can_frame& frame) {
    const std::uint32_t differences = (frame.id ^ filter_.id) & ~filter_.ignored & largest_extended_can_id;
    if (filter_.accepts_all() || (differences == 0 && frame.is_extended == filter_.is_extended)) receive(frame);
  }

 private:
  SimulatedCan& bus_;
  bool hears_itself_;
  CanFilter filter_;
};

std::unique_ptr<CanNode> SimulatedCan::open(Host host, bool hears_itself) {
  return std::make_unique<Node>(host, *this, hears_itself);
}

std::string SimulatedCan::entry(const mote_can_frame& frame) { return concat("<", frame_text(frame), ">"); }

void SimulatedCan::deliver(const mote_can_frame& frame, const Node* sender) {
  for (Node* node : nodes_) {
    if (node != sender) node->offer(frame);
  }
}

}  // namespace mote::gpio
