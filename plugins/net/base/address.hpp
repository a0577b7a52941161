// IPv4 and IPv6 addresses, and the machine's interfaces.
#pragma once

#include <netinet/in.h>

#include <optional>
#include <string>
#include <vector>

namespace mote::net {

/// With a port.
class Address {
 public:
  Address() = default;
  explicit Address(const sockaddr* address);
  /// Only one in numbers, which may stand in brackets.
  static std::optional<Address> parse(std::string text, int port = 0);

  [[nodiscard]] int family() const { return storage_.sin6_family; }
  [[nodiscard]] const sockaddr* get() const { return reinterpret_cast<const sockaddr*>(&storage_); }
  [[nodiscard]] socklen_t size() const { return family() == AF_INET ? sizeof(sockaddr_in) : sizeof storage_; }
  [[nodiscard]] int port() const { return ntohs(storage_.sin6_port); }
  [[nodiscard]] Address with_port(int port) const;
  /// An IPv6 address of one link needs that link's interface.
  [[nodiscard]] Address on_interface(unsigned index) const;
  /// The 4 or 16 of the address. An IPv4 address inside IPv6 counts as IPv4.
  [[nodiscard]] std::string bytes() const;
  /// Without the port.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool is_multicast() const;

 private:
  sockaddr_in6 storage_{};  // or a sockaddr_in, whose family and port are in the same places
};

struct Interface {
  unsigned index = 0;
  std::vector<Address> addresses{};
};

/// Those that are up and can multicast, but not loopback; or only the one with that name.
std::vector<Interface> multicast_interfaces(const std::optional<std::string>& only);

/// Throws a Failure.
int checked_port(std::int64_t port);

}  // namespace mote::net
