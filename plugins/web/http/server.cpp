#include "http/server.hpp"

#include <sys/epoll.h>
#include <sys/socket.h>

#include <array>

#include "http/listener.hpp"

namespace mote::web {
namespace {

constexpr int turns_at_once = 16;
constexpr Duration sweep_period = std::chrono::milliseconds(250);

}  // namespace

Server::Port::Port(Server& server, Descriptor listener, Handler handler)
    : socket(std::move(listener)),
      admit(std::move(handler)),
      watch(server.surroundings_.host, [this, &server](std::uint32_t /*events*/) { server.accept(*this); }) {
  watch.start(socket.get(), MOTE_READABLE | MOTE_KEEP_ALIVE);
}

Server::Server(Host host)
    : surroundings_{host, Descriptor(::epoll_create1(EPOLL_CLOEXEC)), host.duration_setting("idle_time")},
      most_connections_(host.integer_setting("connections")),
      watch_(host, [this](std::uint32_t /*events*/) { give_turns(); }),
      sweeper_(host, [this] { sweep(); }) {
  if (!surroundings_.poller.is_open()) fail("cannot make a poller: ", error_text(errno));
  watch_.start(surroundings_.poller.get(), MOTE_READABLE);
}

void Server::serve(Descriptor listener, Handler admit) {
  ports_.emplace_back(*this, std::move(listener), std::move(admit));
}

void Server::accept(Port& port) {
  if (!std::exchange(is_sweeping_, true))
    sweeper_.start(surroundings_.host.now() + sweep_period, sweep_period, MOTE_REAL_TIME);
  for (int turn = 0; turn < turns_at_once; ++turn) {
    sockaddr_in6 address{};
    socklen_t size = sizeof address;
    Descriptor socket(
        ::accept4(port.socket.get(), reinterpret_cast<sockaddr*>(&address), &size, SOCK_CLOEXEC | SOCK_NONBLOCK));
    if (!socket.is_open()) {
      // Without a descriptor for it, the client would wake the loop again and again. The next sweep resumes.
      if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) port.watch.stop();
      return;
    }
    if (connections_.size() >= most_connections_) connections_.remove_if(std::mem_fn(&Connection::is_closed));
    if (connections_.size() < most_connections_ || make_room()) {
      connections_.emplace_back(surroundings_, std::move(socket), client_key(address), port.admit);
    } else {
      constexpr std::string_view busy =
          "HTTP/1.1 503 Service Unavailable\r\nRetry-After: 1\r\nContent-Length: 0\r\nConnection: close\r\n\r\n";
      ::send(socket.get(), busy.data(), busy.size(), MSG_NOSIGNAL);
    }
  }
}

bool Server::make_room() {
  const auto oldest = std::ranges::min_element(connections_, {}, [](const Connection& connection) {
    return connection.awaits_handler() ? Duration::max() : connection.deadline();
  });
  if (oldest->awaits_handler()) return false;
  connections_.erase(oldest);
  return true;
}

void Server::give_turns() const {
  std::array<epoll_event, turns_at_once> events{};
  const int count = ::epoll_wait(surroundings_.poller.get(), events.data(), events.size(), 0);
  for (const epoll_event& event : std::span(events).first(std::max(count, 0)))
    static_cast<Connection*>(event.data.ptr)->take_turn(event.events);
}

void Server::sweep() {
  const Duration now = surroundings_.host.now();
  for (Connection& connection : connections_) {
    if (!connection.is_closed() && connection.deadline() <= now) connection.expire();
  }
  connections_.remove_if(std::mem_fn(&Connection::is_closed));
  for (Port& port : ports_) port.watch.start(port.socket.get(), MOTE_READABLE | MOTE_KEEP_ALIVE);
  is_sweeping_ = !connections_.empty();
  if (!is_sweeping_) sweeper_.stop();
}

}  // namespace mote::web
