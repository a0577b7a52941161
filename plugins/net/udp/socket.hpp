// UDP sockets.
#pragma once

#include "base/reach.hpp"
#include "base/stage.hpp"
#include "mote/cpp/descriptor.hpp"

namespace mote::net {

struct Datagram {
  Address sender;
  std::string bytes;
};

/// Nothing if none waits.
std::optional<Datagram> receive_datagram(const Descriptor& socket);
/// Throws a Failure.
void send_datagram(const Descriptor& socket, const Address& address, std::string_view bytes);

/// A socket that shares its port, and gets the group's datagrams on these interfaces.
/// Bound to the group it gets nothing else. Throws a Failure.
Descriptor join_group(const Address& group, const std::vector<Interface>& interfaces, bool binds_to_group);
/// Multicasts then leave there, and not where the routes say.
void choose_interface(const Descriptor& socket, int family, unsigned index);

/// Shows a scenario what a program sends.
void note_sent(Stage& stage, const std::string& host, int port, std::string_view bytes);
/// The next datagram that a scenario has for this port.
std::optional<Datagram> take_staged(Stage& stage, int port);

}  // namespace mote::net
