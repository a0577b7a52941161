// TCP connections for other packs: mote/services/tcp.h.
#pragma once

#include "mote/services/tcp.h"
#include "streams/stream.hpp"

namespace mote::net {

class TcpService {
 public:
  TcpService(Host host, Reach& reach, Stage& stage);

 private:
  struct Connection {
    mote_tcp_request request;
    bool was_open = false;
    std::unique_ptr<Stream> stream{};
  };

  mote_id connect(const mote_tcp_request& request);
  void follow(mote_id id);
  void report(mote_id id);

  Host host_;
  Reach& reach_;
  Stage& stage_;
  mote_id last_id_ = 0;
  std::map<mote_id, Connection> connections_;
  mote_tcp table_;
};

}  // namespace mote::net
