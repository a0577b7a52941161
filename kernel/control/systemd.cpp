#include "kernel/control/systemd.hpp"

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cstdlib>

#include "kernel/base/text.hpp"

namespace mote::systemd {
namespace {

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace

void notify(std::string_view message) {
  const std::string_view path = variable("NOTIFY_SOCKET");
  sockaddr_un address{AF_UNIX};
  if (path.empty() || path.size() > sizeof address.sun_path) return;
  path.copy(address.sun_path, path.size());
  if (path.starts_with('@')) address.sun_path[0] = '\0';
  const int socket = ::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (socket < 0) return;
  ::sendto(Descriptor(socket).get(), message.data(), message.size(), MSG_NOSIGNAL,
           reinterpret_cast<const sockaddr*>(&address), offsetof(sockaddr_un, sun_path) + path.size());
}

void feed_watchdog(Runtime& runtime) {
  const Time period = parse_integer(variable("WATCHDOG_USEC")).value_or(0) / 3;
  if (period <= 0 || parse_integer(variable("WATCHDOG_PID")).value_or(::getpid()) != ::getpid()) return;
  runtime.loop().start_timer({}, runtime.clock().now(), period, 0, [] { notify("WATCHDOG=1"); });
}

}  // namespace mote::systemd
