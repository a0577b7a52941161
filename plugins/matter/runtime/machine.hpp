// The stack's surroundings on Linux: the runtime's clock, a UDP socket, and the file in the data folder.
#pragma once

#include "mote/cpp/descriptor.hpp"
#include "pairing/state_file.hpp"
#include "platform.hpp"

namespace mote::matter {

class Machine final : public Platform {
 public:
  using Receiver = std::function<void(const PeerAddress& from, View packet)>;

  Machine(Host host, std::function<void()> announce) : host_(host), announce_(std::move(announce)) {}

  /// On all interfaces, for IPv6 and IPv4. Gives the port, and throws a Failure.
  std::uint16_t listen(std::uint16_t port, Receiver receiver);
  [[nodiscard]] const StateFile& file() const { return file_; }

  [[nodiscard]] Duration now() const override { return host_.now(); }
  [[nodiscard]] Duration wall_clock() const override { return host_.wall_clock(); }
  void send(const PeerAddress& to, View packet) override;
  bool save(View state) override { return file_.save(state); }
  void log(const std::string& text) override { host_.log(MOTE_LOG_INFO, "Matter: " + text); }
  void wake_at(Duration due) override { timer_.start(due); }
  void announce() override { announce_(); }
  [[nodiscard]] Value interfaces() const override;

 private:
  void receive();

  Host host_;
  StateFile file_{host_, "matter.state"};
  std::function<void()> announce_;
  Receiver receiver_;
  Descriptor socket_;
  Watch watch_{host_, [this](std::uint32_t /*events*/) { receive(); }};
  Timer timer_{host_, [this] { ring(); }};
};

}  // namespace mote::matter
