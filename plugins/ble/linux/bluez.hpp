// The radio on Linux. Each of its activities has a file of its own.
#pragma once

#include "linux/adapter.hpp"

namespace mote::ble {

class Bluez final : public Radio {
 public:
  explicit Bluez(Host host) : adapter_(host) {}

  std::unique_ptr<Activity> scan(Listener listener) override;
  std::unique_ptr<Activity> inquire(Listener listener) override;
  [[nodiscard]] std::vector<Neighbour> neighbours() const override;
  std::unique_ptr<Link> connect(Address address, Channel::Events events) override;
  std::unique_ptr<Stream> dial(Address address, int channel, Channel::Events events) override;
  std::unique_ptr<Publication> publish(Server& server) override;
  [[nodiscard]] std::string problem() const override { return adapter_.problem(); }
  [[nodiscard]] std::uint32_t timer_flags() const override { return MOTE_KEEP_ALIVE | MOTE_REAL_TIME; }

 private:
  Adapter adapter_;
};

}  // namespace mote::ble
