#include "network.hpp"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <netdb.h>

#include <array>
#include <fstream>
#include <sstream>

namespace mote::device {
namespace {

std::string text_of(const sockaddr* address) {
  std::array<char, NI_MAXHOST> text{};
  const socklen_t size = address->sa_family == AF_INET ? sizeof(sockaddr_in) : sizeof(sockaddr_in6);
  ::getnameinfo(address, size, text.data(), text.size(), nullptr, 0, NI_NUMERICHOST);
  return text.data();
}

/// The interface and its gateway.
std::pair<std::string, std::string> default_route() {
  std::ifstream routes("/proc/net/route");
  for (std::string line; std::getline(routes, line);) {
    std::string interface;
    std::uint32_t destination = 0;
    sockaddr_in gateway{.sin_family = AF_INET};
    if (std::istringstream(line) >> interface >> std::hex >> destination >> gateway.sin_addr.s_addr && destination == 0)
      return {interface, text_of(reinterpret_cast<const sockaddr*>(&gateway))};
  }
  return {"", "0.0.0.0"};
}

}  // namespace

Network::Network(Host host, std::function<void()> changed)
    : host_(host), changed_(std::move(changed)), watch_(host, [this](std::uint32_t /*events*/) {
        std::array<char, 8192> notice{};
        while (::read(notices_.get(), notice.data(), notice.size()) > 0) continue;
        take(read());
      }) {}

const Network::Link& Network::link() {
  if (!link_ && host_.is_sealed()) simulate(true);
  if (link_) return *link_;
  notices_ = Descriptor(::socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_ROUTE));
  const sockaddr_nl groups{.nl_family = AF_NETLINK,
                           .nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR | RTMGRP_IPV4_ROUTE};
  if (::bind(notices_.get(), reinterpret_cast<const sockaddr*>(&groups), sizeof groups) == 0)
    watch_.start(notices_.get(), MOTE_READABLE);
  take(read());
  return *link_;
}

Network::Link Network::read() const {
  const auto [preferred, gateway] = default_route();
  Link link{.is_up = host_.setting("network") == "always", .gateway = gateway};
  ifaddrs* first = nullptr;
  if (::getifaddrs(&first) != 0) return link;
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> list(first, ::freeifaddrs);
  for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
    const int family = entry->ifa_addr != nullptr ? entry->ifa_addr->sa_family : AF_UNSPEC;
    if ((entry->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) != IFF_RUNNING || (family != AF_INET && family != AF_INET6))
      continue;
    const std::string address = text_of(entry->ifa_addr);
    link.all_addresses += address + ' ';
    if (address.starts_with("fe80:")) continue;
    link.is_up = true;
    link.has_cable =
        link.has_cable || ::access(("/sys/class/net/" + std::string(entry->ifa_name) + "/wireless").c_str(), F_OK) != 0;
    if (family != AF_INET || (!link.interface.empty() && (entry->ifa_name != preferred || link.interface == preferred)))
      continue;
    link.interface = entry->ifa_name;
    link.address = address;
    link.mask = text_of(entry->ifa_netmask);
  }
  return link;
}

void Network::simulate(bool is_up) {
  watch_.stop();
  take(is_up ? Link{true, true, "eth0", "192.0.2.1", "255.255.255.0", "192.0.2.254"} : Link{});
}

void Network::take(Link link) {
  if (link == link_) return;
  if (link.is_up && !(link_ && link_->is_up)) ++link_count_;
  downtime_ = downtime();
  last_change_ = host_.now();
  if (std::exchange(link_, std::move(link))) changed_();
}

Duration Network::downtime() const {
  return downtime_ + (link_ && !link_->is_up ? host_.now() - last_change_ : Duration());
}

std::optional<int> Network::signal() {
  std::ifstream lines("/proc/net/wireless");
  for (std::string line; !host_.is_sealed() && std::getline(lines, line);) {
    std::string name;
    std::string ignored;
    int level = 0;
    if (std::istringstream(line) >> name >> ignored >> ignored >> level && name == link().interface + ':') return level;
  }
  return std::nullopt;
}

}  // namespace mote::device
