#include "base/address.hpp"

#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "mote/cpp/failure.hpp"

namespace mote::net {

Address::Address(const sockaddr* address) {
  std::memcpy(&storage_, address, address->sa_family == AF_INET ? sizeof(sockaddr_in) : sizeof storage_);
}

std::optional<Address> Address::parse(std::string text, int port) {
  if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  const addrinfo hints{.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (::getaddrinfo(text.c_str(), nullptr, &hints, &found) != 0) return std::nullopt;
  const Address address(found->ai_addr);
  ::freeaddrinfo(found);
  return address.with_port(port);
}

Address Address::with_port(int port) const {
  Address copy = *this;
  copy.storage_.sin6_port = htons(port);
  return copy;
}

Address Address::on_interface(unsigned index) const {
  Address copy = *this;
  if (family() == AF_INET6) copy.storage_.sin6_scope_id = index;
  return copy;
}

std::string Address::bytes() const {
  const auto* raw = reinterpret_cast<const char*>(&storage_);
  if (family() == AF_INET) return {raw + offsetof(sockaddr_in, sin_addr), sizeof(in_addr)};
  const std::string all(raw + offsetof(sockaddr_in6, sin6_addr), sizeof(in6_addr));
  return IN6_IS_ADDR_V4MAPPED(&storage_.sin6_addr) ? all.substr(all.size() - sizeof(in_addr)) : all;
}

std::string Address::text() const {
  std::array<char, NI_MAXHOST> text{};
  ::getnameinfo(get(), size(), text.data(), text.size(), nullptr, 0, NI_NUMERICHOST);
  return text.data();
}

bool Address::is_multicast() const {
  const auto first = static_cast<std::uint8_t>(bytes()[0]);
  return family() == AF_INET ? first >> 4 == 0xE : first == 0xFF;
}

std::vector<Interface> multicast_interfaces(const std::optional<std::string>& only) {
  std::vector<Interface> interfaces;
  ifaddrs* first = nullptr;
  if (::getifaddrs(&first) != 0) return interfaces;
  for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
    const int family = entry->ifa_addr != nullptr ? entry->ifa_addr->sa_family : AF_UNSPEC;
    const bool can_multicast =
        (entry->ifa_flags & (IFF_RUNNING | IFF_MULTICAST | IFF_LOOPBACK)) == (IFF_RUNNING | IFF_MULTICAST);
    if ((family != AF_INET && family != AF_INET6) || !(only ? *only == entry->ifa_name : can_multicast)) continue;
    const unsigned index = ::if_nametoindex(entry->ifa_name);
    const auto known = std::ranges::find(interfaces, index, &Interface::index);
    (known != interfaces.end() ? *known : interfaces.emplace_back(Interface{index}))
        .addresses.emplace_back(entry->ifa_addr);
  }
  ::freeifaddrs(first);
  return interfaces;
}

int checked_port(std::int64_t port) {
  if (port < 1 || port > UINT16_MAX) fail("there is no port ", port, "; ports go from 1 to ", UINT16_MAX);
  return static_cast<int>(port);
}

}  // namespace mote::net
