// Listening sockets.
#pragma once

#include <netinet/in.h>

#include <string>

#include "mote/cpp/descriptor.hpp"

namespace mote::web {

class ListenAddress {
 public:
  /// From ADDRESS:PORT. Throws a Failure.
  explicit ListenAddress(const std::string& text);

  [[nodiscard]] bool is_loopback() const;
  [[nodiscard]] int port() const { return ntohs(address_.sin6_port); }
  /// At which a browser on this machine reaches it.
  [[nodiscard]] std::string url() const;
  /// A port of 0 becomes the one that the system chooses. Throws a Failure.
  Descriptor listen();

 private:
  std::string host_;
  sockaddr_in6 address_{};  // or a sockaddr_in, whose family and port are in the same places
};

/// The bytes that tell one client from another: an IPv4 address, or the network of an IPv6 one.
std::string client_key(const sockaddr_in6& address);

}  // namespace mote::web
