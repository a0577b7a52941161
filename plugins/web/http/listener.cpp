#include "http/listener.hpp"

#include <arpa/inet.h>
#include <netinet/tcp.h>

#include <cstring>

#include "http/message.hpp"

namespace mote::web {

ListenAddress::ListenAddress(const std::string& text) {
  const std::size_t colon = text.rfind(':');
  const auto port = parse_integer(std::string_view(text).substr(colon + 1));
  if (!port || *port < 0 || *port > UINT16_MAX) fail("write ADDRESS:PORT, such as 127.0.0.1:8080");
  host_ = colon != std::string::npos && colon > 0 ? text.substr(0, colon) : "localhost";
  if (host_ == "localhost") host_ = "127.0.0.1";

  sockaddr_in old{.sin_family = AF_INET};
  if (::inet_pton(AF_INET, host_.c_str(), &old.sin_addr) == 1) {
    std::memcpy(&address_, &old, sizeof old);
  } else if (host_.starts_with('[') && host_.ends_with(']') &&
             ::inet_pton(AF_INET6, host_.substr(1, host_.size() - 2).c_str(), &address_.sin6_addr) == 1) {
    address_.sin6_family = AF_INET6;
  } else {
    fail("'", host_, "' is no address in numbers, such as 127.0.0.1, 0.0.0.0 or [::]");
  }
  address_.sin6_port = htons(*port);
}

bool ListenAddress::is_loopback() const {
  return address_.sin6_family == AF_INET ? host_.starts_with("127.") : IN6_IS_ADDR_LOOPBACK(&address_.sin6_addr);
}

std::string ListenAddress::url() const {
  return concat("http://", host_ == "0.0.0.0" || host_ == "[::]" ? "localhost" : host_, ":", port());
}

Descriptor ListenAddress::listen() {
  Descriptor socket(::socket(address_.sin6_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  const int on = 1;
  const int off = 0;
  if (socket.is_open()) {
    ::setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    ::setsockopt(socket.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (address_.sin6_family == AF_INET6) ::setsockopt(socket.get(), IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
    socklen_t size = address_.sin6_family == AF_INET ? sizeof(sockaddr_in) : sizeof address_;
    auto* address = reinterpret_cast<sockaddr*>(&address_);
    if (::bind(socket.get(), address, size) == 0 && ::listen(socket.get(), SOMAXCONN) == 0 &&
        ::getsockname(socket.get(), address, &size) == 0)
      return socket;
  }
  const int error = errno;
  fail("cannot listen on ", host_, ":", port(), ": ", error_text(error),
       error == EACCES ? "; a port below 1024 needs CAP_NET_BIND_SERVICE" : "");
}

std::string client_key(const sockaddr_in6& address) {
  const std::string_view bytes(reinterpret_cast<const char*>(&address), sizeof address);
  if (address.sin6_family == AF_INET) return std::string(bytes.substr(offsetof(sockaddr_in, sin_addr), 4));
  const std::string_view whole = bytes.substr(offsetof(sockaddr_in6, sin6_addr), 16);
  return std::string(IN6_IS_ADDR_V4MAPPED(&address.sin6_addr) ? whole.substr(12) : whole.substr(0, 8));
}

}  // namespace mote::web
