#include "udp/socket.hpp"

#include <array>
#include <cstring>

namespace mote::net {
namespace {

template <class Value>
int set_option(const Descriptor& socket, int level, int option, const Value& value) {
  return ::setsockopt(socket.get(), level, option, &value, sizeof value);
}

}  // namespace

std::optional<Datagram> receive_datagram(const Descriptor& socket) {
  std::array<char, UINT16_MAX> buffer;
  sockaddr_in6 sender{};
  socklen_t size = sizeof sender;
  const ssize_t count =
      ::recvfrom(socket.get(), buffer.data(), buffer.size(), 0, reinterpret_cast<sockaddr*>(&sender), &size);
  if (count < 0) return std::nullopt;
  return Datagram{Address(reinterpret_cast<const sockaddr*>(&sender)),
                  {buffer.data(), static_cast<std::size_t>(count)}};
}

void send_datagram(const Descriptor& socket, const Address& address, std::string_view bytes) {
  if (::sendto(socket.get(), bytes.data(), bytes.size(), MSG_DONTWAIT, address.get(), address.size()) >= 0) return;
  const int error = errno;
  fail("cannot send to ", address.text(), ": ", error_text(error));
}

Descriptor join_group(const Address& group, const std::vector<Interface>& interfaces, bool binds_to_group) {
  const bool is_v4 = group.family() == AF_INET;
  Descriptor socket(::socket(group.family(), SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  set_option(socket, SOL_SOCKET, SO_REUSEADDR, 1);
  // Otherwise it would get the groups that any other socket has joined.
  set_option(socket, is_v4 ? IPPROTO_IP : IPPROTO_IPV6, is_v4 ? IP_MULTICAST_ALL : IPV6_MULTICAST_ALL, 0);
  const Address own = binds_to_group ? group : *Address::parse(is_v4 ? "0.0.0.0" : "::", group.port());
  int error = ::bind(socket.get(), own.get(), own.size()) != 0 ? errno : 0;
  bool has_joined = interfaces.empty();
  for (const Interface& interface : error == 0 ? interfaces : std::vector<Interface>()) {
    group_req request{.gr_interface = interface.index};
    std::memcpy(&request.gr_group, group.get(), group.size());
    const bool joins = set_option(socket, is_v4 ? IPPROTO_IP : IPPROTO_IPV6, MCAST_JOIN_GROUP, request) == 0;
    has_joined = has_joined || joins;
    error = has_joined ? 0 : errno;
  }
  if (error != 0) fail("cannot join ", group.text(), " on port ", group.port(), ": ", error_text(error));
  return socket;
}

void choose_interface(const Descriptor& socket, int family, unsigned index) {
  if (family == AF_INET)
    set_option(socket, IPPROTO_IP, IP_MULTICAST_IF, ip_mreqn{.imr_ifindex = static_cast<int>(index)});
  if (family == AF_INET6) set_option(socket, IPPROTO_IPV6, IPV6_MULTICAST_IF, index);
}

void note_sent(Stage& stage, const std::string& host, int port, std::string_view bytes) {
  if (stage.udp.empty()) return;
  for (const std::string& key : {concat(port), concat(host, ":", port)}) {
    if (stage.udp.contains(key)) stage.udp[key].sent.append(bytes);
  }
}

std::optional<Datagram> take_staged(Stage& stage, int port) {
  const auto peer = stage.udp.find(concat(port));
  if (peer == stage.udp.end() || peer->second.waiting.empty()) return std::nullopt;
  Datagram datagram{*Address::parse("192.0.2.2", port), std::move(peer->second.waiting.front())};
  peer->second.waiting.pop_front();
  return datagram;
}

}  // namespace mote::net
