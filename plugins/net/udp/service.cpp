#include "udp/service.hpp"

namespace mote::net {
namespace {

MulticastService& of(void* self) { return *static_cast<MulticastService*>(self); }

}  // namespace

MulticastService::MulticastService(Host host, const Reach& reach)
    : host_(host),
      reach_(reach),
      table_{sizeof table_, this,
             [](void* self, const char* group, std::uint16_t port, mote_datagram_handler handler, void* user) noexcept {
               mote_id id = 0;
               of(self).host_.guard([&] { id = of(self).join(group, port, handler, user); });
               return id;
             },
             [](void* self, const char* bytes, std::size_t count) noexcept {
               ::send(of(self).way_back_.get(), bytes, count, MSG_DONTWAIT);
             },
             [](void* self, mote_id membership) noexcept { of(self).memberships_.erase(membership); }} {
  host.offer_service(MOTE_MULTICAST_SERVICE, MOTE_MULTICAST_VERSION, &table_);
}

mote_id MulticastService::join(const char* group, int port, mote_datagram_handler handler, void* user) {
  const auto address = Address::parse(group, port);
  if (!address || !address->is_multicast()) fail("'", group, "' is no multicast address");
  reach_.check(group);
  Membership& membership = memberships_[++last_id_];
  std::tie(membership.group, membership.handler, membership.user) = std::tuple(*address, handler, user);
  if (host_.is_virtual_time()) return last_id_;
  membership.listener.emplace(host_, [this, &membership](mote_device_event event) {
    if (event == MOTE_DEVICE_NETWORK) open(membership);
  });
  Facts(host_).watch_network();
  host_.guard([&] { open(membership); });
  return last_id_;
}

void MulticastService::open(Membership& membership) {
  membership.watch.reset();
  membership.socket = join_group(membership.group, multicast_interfaces(host_.setting("interface")), true);
  membership.watch.emplace(host_, [this, &membership](std::uint32_t /*events*/) { read(membership); })
      .start(membership.socket.get(), MOTE_READABLE);
}

void MulticastService::read(const Membership& membership) {
  const auto datagram = receive_datagram(membership.socket);
  if (!datagram) return;
  const Address& sender = datagram->sender;
  way_back_ = Descriptor(::socket(sender.family(), SOCK_DGRAM | SOCK_CLOEXEC, 0));
  sockaddr_in6 own{};
  socklen_t size = sizeof own;
  if (::connect(way_back_.get(), sender.get(), sender.size()) == 0 &&
      ::getsockname(way_back_.get(), reinterpret_cast<sockaddr*>(&own), &size) == 0) {
    const std::string address = Address(reinterpret_cast<const sockaddr*>(&own)).text();
    const mote_datagram view{sizeof view, datagram->bytes.data(), datagram->bytes.size(), address.c_str()};
    membership.handler(membership.user, &view);
  }
  way_back_ = Descriptor();
}

}  // namespace mote::net
