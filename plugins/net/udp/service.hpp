// Multicast groups for other packs: mote/services/multicast.h.
#pragma once

#include "mote/cpp/device.hpp"
#include "mote/services/multicast.h"
#include "udp/socket.hpp"

namespace mote::net {

class MulticastService {
 public:
  MulticastService(Host host, const Reach& reach);

 private:
  struct Membership {
    Address group;
    mote_datagram_handler handler = nullptr;
    void* user = nullptr;
    Descriptor socket{};
    std::optional<Watch> watch{};
    std::optional<Listener> listener{};
  };

  mote_id join(const char* group, int port, mote_datagram_handler handler, void* user);
  void open(Membership& membership);
  void read(const Membership& membership);

  Host host_;
  const Reach& reach_;
  mote_id last_id_ = 0;
  std::map<mote_id, Membership> memberships_;
  Descriptor way_back_;  // while a handler runs
  mote_multicast table_;
};

}  // namespace mote::net
