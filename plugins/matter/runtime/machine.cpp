#include "runtime/machine.hpp"

#include <ifaddrs.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <netinet/in.h>

#include <array>
#include <cstring>
#include <memory>

namespace mote::matter {
namespace {

/// A peer's `route`. A reply leaves from the address that was asked, and a link-local one keeps its scope.
struct Route {
  sockaddr_in6 peer;
  in6_pktinfo own;
};

struct Control {
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(in6_pktinfo))> bytes{};
};

template <class Type>
Octets bytes_of(const Type& object) {
  return {reinterpret_cast<const char*>(&object), sizeof object};
}

}  // namespace

std::uint16_t Machine::listen(std::uint16_t port, Receiver receiver) {
  Descriptor socket(::socket(AF_INET6, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!socket.is_open()) fail("Matter needs IPv6: ", error_text(errno));
  const auto set = [&](int option, int value) {
    ::setsockopt(socket.get(), IPPROTO_IPV6, option, &value, sizeof value);
  };
  set(IPV6_V6ONLY, 0);
  set(IPV6_RECVPKTINFO, 1);
  sockaddr_in6 address{.sin6_family = AF_INET6, .sin6_port = htons(port)};
  socklen_t size = sizeof address;
  if (::bind(socket.get(), reinterpret_cast<sockaddr*>(&address), size) != 0 ||
      ::getsockname(socket.get(), reinterpret_cast<sockaddr*>(&address), &size) != 0)
    fail("cannot listen on the UDP port ", port, ": ", error_text(errno));
  receiver_ = std::move(receiver);
  socket_ = std::move(socket);
  watch_.start(socket_.get(), MOTE_READABLE | MOTE_KEEP_ALIVE);
  return ntohs(address.sin6_port);
}

/// One packet in a turn, since that may be a handshake's, which takes a millisecond.
void Machine::receive() {
  std::array<char, 1500> packet{};
  Route route{};
  Control control;
  iovec piece{packet.data(), packet.size()};
  msghdr message{&route.peer, sizeof route.peer, &piece, 1, control.bytes.data(), control.bytes.size()};
  const ssize_t count = ::recvmsg(socket_.get(), &message, 0);
  if (count <= 0 || (message.msg_flags & MSG_TRUNC) != 0) return;
  if (const cmsghdr* header = CMSG_FIRSTHDR(&message)) std::memcpy(&route.own, CMSG_DATA(header), sizeof route.own);
  if (route.own.ipi6_addr.s6_addr[0] == 0xFF) return;  // to a group
  route.own.ipi6_ifindex = 0;
  receiver_({bytes_of(route.peer.sin6_addr), bytes_of(route)}, {packet.data(), static_cast<std::size_t>(count)});
}

void Machine::send(const PeerAddress& to, View packet) {
  Route route{};
  std::memcpy(&route, to.route.data(), sizeof route);
  Control control;
  iovec piece{const_cast<char*>(packet.data()), packet.size()};
  msghdr message{&route.peer, sizeof route.peer, &piece, 1, control.bytes.data(), control.bytes.size()};
  cmsghdr* header = CMSG_FIRSTHDR(&message);
  *header = {CMSG_LEN(sizeof route.own), IPPROTO_IPV6, IPV6_PKTINFO};
  std::memcpy(CMSG_DATA(header), &route.own, sizeof route.own);
  if (::sendmsg(socket_.get(), &message, 0) >= 0 || errno != EINVAL) return;
  // The machine no longer has that address.
  message.msg_controllen = 0;
  ::sendmsg(socket_.get(), &message, 0);
}

Value Machine::interfaces() const {
  constexpr std::size_t most_interfaces = 8;
  struct Interface {
    Value hardware = bytes(Octets(6, '\0'));
    Value ipv4 = array();
    Value ipv6 = array();
  };
  ifaddrs* first = nullptr;
  if (host_.is_sealed() || ::getifaddrs(&first) != 0) return array();
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner(first, ::freeifaddrs);
  std::map<std::string, Interface> found;
  for (const ifaddrs* each = first; each != nullptr; each = each->ifa_next) {
    if (each->ifa_addr == nullptr || (each->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) != IFF_RUNNING) continue;
    if (found.size() == most_interfaces && !found.contains(each->ifa_name)) continue;
    Interface& interface = found[each->ifa_name];
    const sa_family_t family = each->ifa_addr->sa_family;
    if (family == AF_PACKET)
      interface.hardware = bytes(bytes_of(reinterpret_cast<const sockaddr_ll*>(each->ifa_addr)->sll_addr).substr(0, 6));
    if (family == AF_INET && interface.ipv4.members.size() < 4)
      interface.ipv4.push(bytes(bytes_of(reinterpret_cast<const sockaddr_in*>(each->ifa_addr)->sin_addr)));
    if (family == AF_INET6 && interface.ipv6.members.size() < 8)
      interface.ipv6.push(bytes(bytes_of(reinterpret_cast<const sockaddr_in6*>(each->ifa_addr)->sin6_addr)));
  }
  return array_of(found, [](const auto& entry) {
    constexpr int ethernet = 2;
    const Interface& interface = entry.second;
    return structure({{0, text(entry.first)},
                      {1, true},
                      {2, null()},
                      {3, null()},
                      {4, interface.hardware},
                      {5, interface.ipv4},
                      {6, interface.ipv6},
                      {7, ethernet}});
  });
}

}  // namespace mote::matter
