#include "runtime/port.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <array>

namespace mote::homekit {
namespace {

/// Of verified ones, and as many again of the others, so that strangers never push out a controller.
constexpr std::size_t most_connections = 32;
constexpr Duration sampling_period = std::chrono::milliseconds(100);

union SocketAddress {
  sockaddr_in6 six;
  sockaddr_in four;
  sockaddr any;
};

Octets host_of(const SocketAddress& address) {
  return address.any.sa_family == AF_INET6
             ? Octets(reinterpret_cast<const char*>(&address.six.sin6_addr), sizeof address.six.sin6_addr)
             : little_endian(address.four.sin_addr.s_addr, sizeof address.four.sin_addr);
}

bool is_passing(int error) { return error == EAGAIN || error == EINTR; }

/// These give false if the connection has gone.
bool receive(int socket, Session& session) {
  std::array<char, 8192> piece;
  const ssize_t count = ::recv(socket, piece.data(), piece.size(), 0);
  if (count > 0) session.take({piece.data(), static_cast<std::size_t>(count)});
  return count > 0 || (count < 0 && is_passing(errno));
}

bool send(int socket, Octets& output) {
  const ssize_t count = output.empty() ? 0 : ::send(socket, output.data(), output.size(), MSG_NOSIGNAL);
  if (count > 0) output.erase(0, count);
  return count >= 0 || is_passing(errno);
}

}  // namespace

Port::Port(Host host, Server& server, std::uint16_t number) : host_(host), server_(server) {
  constexpr int type = SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC;
  SocketAddress address{.six = {.sin6_family = AF_INET6, .sin6_port = htons(number)}};
  if (!(socket_ = Descriptor(::socket(AF_INET6, type, 0))).is_open()) {
    socket_ = Descriptor(::socket(AF_INET, type, 0));
    address.four = {.sin_family = AF_INET, .sin_port = htons(number)};
  }
  const auto set = [this](int level, int option, int value) {
    ::setsockopt(socket_.get(), level, option, &value, sizeof value);
  };
  set(SOL_SOCKET, SO_REUSEADDR, 1);
  set(IPPROTO_TCP, TCP_NODELAY, 1);
  set(IPPROTO_IPV6, IPV6_V6ONLY, 0);
  socklen_t size = sizeof address;
  if (::bind(socket_.get(), &address.any, size) != 0 || ::listen(socket_.get(), SOMAXCONN) != 0 ||
      ::getsockname(socket_.get(), &address.any, &size) != 0)
    fail("cannot listen on the TCP port ", number, ": ", error_text(errno), "; set homekit.port to another");
  number_ = ntohs(address.any.sa_family == AF_INET6 ? address.six.sin6_port : address.four.sin_port);
  watch_.start(socket_.get(), MOTE_READABLE | MOTE_KEEP_ALIVE);
}

Port::Connection::Connection(Port& port, Descriptor accepted, Octets from)
    : socket(std::move(accepted)),
      address(std::move(from)),
      watch(port.host_, [this, &port](std::uint32_t events) { port.serve(*this, (events & MOTE_READABLE) != 0); }),
      timer(port.host_, [this, &port] { port.serve(*this, false); }),
      session(std::make_shared<Session>(port.server_, [this, &port] { timer.start(port.host_.now()); })) {}

void Port::accept() {
  SocketAddress peer{};
  socklen_t size = sizeof peer;
  Descriptor accepted(::accept4(socket_.get(), &peer.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC));
  if (accepted.is_open()) {
    serve(connections_.emplace_back(*this, std::move(accepted), host_of(peer)), false);
    make_room(false);
  } else if (errno == EMFILE || errno == ENFILE || errno == ENOMEM || errno == ENOBUFS) {
    // The socket stays readable, and the loop would spin.
    watch_.stop();
    pause_.start(host_.now() + std::chrono::seconds(1));
  }
}

void Port::serve(Connection& connection, bool is_readable) {
  Session& session = *connection.session;
  const int socket = connection.socket.get();
  if (is_readable && !receive(socket, session)) return close(connection);
  session.advance();
  if (!send(socket, session.output) || session.is_over()) return close(connection);

  const std::uint32_t wanted =
      (session.wants_input() ? MOTE_READABLE : 0) | (session.output.empty() ? 0 : MOTE_WRITABLE);
  if (std::exchange(connection.watched, wanted) != wanted)
    wanted != 0 ? connection.watch.start(socket, wanted) : connection.watch.stop();
  const auto due = session.due();
  due ? connection.timer.start(std::max(*due, host_.now())) : connection.timer.stop();
  if (!is_sampling_ && !session.subscriptions.empty()) follow_subscribers();
  if (session.is_verified() && !std::exchange(connection.is_counted_as_verified, true)) make_room(true);
}

void Port::close(const Connection& connection) {
  connections_.remove_if([&](const Connection& each) { return &each == &connection; });
}

/// Whoever has most loses the oldest. HAP forbids keep-alives, so this is also how dead connections go.
void Port::make_room(bool among_verified) {
  std::vector<const Connection*> rivals;
  std::map<Octets, int> counts;
  for (const Connection& each : connections_) {
    if (each.session->is_verified() != among_verified) continue;
    rivals.push_back(&each);
    ++counts[each.owner()];
  }
  if (rivals.size() > most_connections)
    close(**std::ranges::max_element(rivals, {}, [&](const Connection* each) { return counts[each->owner()]; }));
}

void Port::follow_subscribers() {
  is_sampling_ = server_.has_subscribers();
  if (!is_sampling_) return;
  sampler_.start(host_.now() + sampling_period);
  server_.bridge.sample();
}

}  // namespace mote::homekit
