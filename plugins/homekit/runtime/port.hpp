// The TCP port, and its connections.
#pragma once

#include "mote/cpp/descriptor.hpp"
#include "server/session.hpp"

namespace mote::homekit {

class Port {
 public:
  /// On all interfaces, for IPv6 and IPv4. Throws a Failure.
  Port(Host host, Server& server, std::uint16_t number);

  [[nodiscard]] std::uint16_t number() const { return number_; }

 private:
  struct Connection {
    Connection(Port& port, Descriptor accepted, Octets from);

    /// Those who share this share a limit: a controller, or else an address.
    [[nodiscard]] const Octets& owner() const { return session->is_verified() ? session->controller() : address; }

    Descriptor socket;
    Octets address;
    Watch watch;
    std::uint32_t watched = 0;
    Timer timer;
    std::shared_ptr<Session> session;
    bool is_counted_as_verified = false;
  };

  void accept();
  /// These may destroy the connection.
  void serve(Connection& connection, bool is_readable);
  void close(const Connection& connection);
  void make_room(bool among_verified);
  void follow_subscribers();

  Host host_;
  Server& server_;
  Descriptor socket_;
  std::uint16_t number_ = 0;
  Watch watch_{host_, [this](std::uint32_t /*events*/) { accept(); }};
  Timer pause_{host_, [this] { watch_.start(socket_.get(), MOTE_READABLE | MOTE_KEEP_ALIVE); }};
  Timer sampler_{host_, [this] { follow_subscribers(); }};
  bool is_sampling_ = false;
  /// The oldest first.
  std::list<Connection> connections_;
};

}  // namespace mote::homekit
