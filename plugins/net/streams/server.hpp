// A program's TCP server, which has one client at a time.
#pragma once

#include "mote/cpp/device.hpp"
#include "streams/stream.hpp"

namespace mote::net {

/// A socket bound to net.bind, or else to all addresses. Throws a Failure.
Descriptor bind_socket(Host host, int type, int port);

class Server {
 public:
  /// Throws a Failure.
  Server(Host host, Reach& reach, Stage& stage, int number);

  /// Takes the next client, if the last has gone and all its bytes are read.
  void accept();

  const int port;
  std::unique_ptr<Stream> client;

 private:
  Host host_;
  Reach& reach_;
  Peer* peer_ = nullptr;
  Descriptor listener_;
  Lifeline lifeline_;
};

}  // namespace mote::net
