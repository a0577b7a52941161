#include "streams/server.hpp"

#include <netinet/tcp.h>

namespace mote::net {

Descriptor bind_socket(Host host, int type, int port) {
  const auto given = host.setting("bind");
  // For datagrams IPv4 alone, as on the firmware, so that broadcasts and groups work.
  Address address = *Address::parse(given.value_or(type == SOCK_STREAM ? "::" : "0.0.0.0"), port);
  Descriptor socket(::socket(address.family(), type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  if (!socket.is_open() && !given) {
    address = *Address::parse("0.0.0.0", port);
    socket = Descriptor(::socket(AF_INET, type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  }
  const int on = 1;
  const int off = 0;
  ::setsockopt(socket.get(), SOL_SOCKET, type == SOCK_STREAM ? SO_REUSEADDR : SO_BROADCAST, &on, sizeof on);
  if (address.family() == AF_INET6) ::setsockopt(socket.get(), IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
  if (::bind(socket.get(), address.get(), address.size()) == 0 &&
      (type != SOCK_STREAM || ::listen(socket.get(), 16) == 0))
    return socket;
  const int error = errno;
  fail("cannot listen on port ", port, ": ", error_text(error),
       error == EACCES ? "; a port below 1024 needs CAP_NET_BIND_SERVICE" : "");
}

Server::Server(Host host, Reach& reach, Stage& stage, int number)
    : port(checked_port(number)), host_(host), reach_(reach), lifeline_(host) {
  if (host.is_sealed() || stage.tcp.contains(concat(port))) peer_ = &stage.tcp[concat(port)];
  if (peer_ == nullptr) listener_ = bind_socket(host, SOCK_STREAM, port);
}

void Server::accept() {
  if (client && client->input().empty()) client->refresh();
  if (client && (client->is_open() || client->is_sending() || !client->input().empty())) return;
  client.reset();
  if (peer_ != nullptr && !peer_->is_down && !peer_->waiting.empty()) client = connect_peer(host_, *peer_);
  Descriptor socket(peer_ == nullptr ? ::accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK) : -1);
  if (!socket.is_open()) return;
  client = adopt_socket(host_, reach_, std::move(socket));
  // A client that has lost its power would keep all others out.
  client->set_option(SOL_SOCKET, SO_KEEPALIVE, 1);
  client->set_option(IPPROTO_TCP, TCP_KEEPIDLE, 30);
  client->set_option(IPPROTO_TCP, TCP_KEEPINTVL, 10);
  client->set_option(IPPROTO_TCP, TCP_KEEPCNT, 3);
}

}  // namespace mote::net
