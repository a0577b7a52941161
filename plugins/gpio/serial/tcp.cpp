#include "serial/tcp.hpp"

#include <fcntl.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <cerrno>
#include <memory>

#include "linux/system.hpp"
#include "notation.hpp"

namespace mote::gpio {
namespace {

constexpr timeval longest_connect{3, 0};

void set_option(const Descriptor& socket, int level, int option, int value) {
  ::setsockopt(socket.get(), level, option, &value, sizeof value);
}

/// A meter is only listened to, so without probes a server that has lost power would never be missed.
void tune(const Descriptor& socket) {
  set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1);
  set_option(socket, SOL_SOCKET, SO_KEEPALIVE, 1);
  set_option(socket, IPPROTO_TCP, TCP_KEEPIDLE, 10);
  set_option(socket, IPPROTO_TCP, TCP_KEEPINTVL, 5);
  set_option(socket, IPPROTO_TCP, TCP_KEEPCNT, 3);
  ::fcntl(socket.get(), F_SETFL, O_NONBLOCK);
}

}  // namespace

TcpAddress::TcpAddress(const std::string& url) {
  const std::size_t colon = url.rfind(':');
  if (colon <= scheme.size()) fail("'", url, "' is not tcp://HOST:PORT");
  host = url.substr(scheme.size(), colon - scheme.size());
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  port = concat(parse_bounded(url.substr(colon + 1), "a TCP port", 1, UINT16_MAX));
}

Descriptor TcpAddress::connect() const {
  const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = ::getaddrinfo(host.c_str(), port.c_str(), &hints, &found); error != 0)
    fail("cannot find the host ", host, ": ", ::gai_strerror(error), "; correct gpio.serial");
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> addresses(found, ::freeaddrinfo);

  int error = 0;
  for (const addrinfo* address = found; address != nullptr; address = address->ai_next) {
    Descriptor socket(::socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
    ::setsockopt(socket.get(), SOL_SOCKET, SO_SNDTIMEO, &longest_connect, sizeof longest_connect);
    if (::connect(socket.get(), address->ai_addr, address->ai_addrlen) == 0) {
      tune(socket);
      return socket;
    }
    error = errno == EINPROGRESS ? ETIMEDOUT : errno;
  }
  fail("cannot connect to ", host, ":", port, ": ", error_text(error), "; start the server, or correct gpio.serial");
}

}  // namespace mote::gpio
