#include "kernel/control/daemon_console.hpp"

#include <poll.h>

#include <cerrno>
#include <climits>
#include <utility>

namespace mote {
namespace {

constexpr std::size_t largest_backlog = 1 << 20;
constexpr int patience_at_exit = 1000;

}  // namespace

void DaemonConsole::Stream::add(std::string_view bytes) {
  if (pending.size() + bytes.size() > largest_backlog) write();
  if (pending.empty() || pending.size() + bytes.size() <= largest_backlog) {
    pending += bytes;
  } else {
    has_lost_text = true;
  }
}

// The descriptors are shared with other processes, and so stay blocking. A pipe that is ready takes this much at once.
void DaemonConsole::Stream::write(int patience_in_milliseconds) {
  std::string_view rest = pending;
  for (pollfd stream{descriptor, POLLOUT, 0}; !rest.empty() && ::poll(&stream, 1, patience_in_milliseconds) > 0;) {
    const ssize_t count = ::write(descriptor, rest.data(), std::min<std::size_t>(rest.size(), PIPE_BUF));
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) break;
    has_lost_text = has_lost_text || count <= 0;
    rest.remove_prefix(count > 0 ? count : rest.size());
  }
  pending.erase(0, pending.size() - rest.size());
}

DaemonConsole::~DaemonConsole() {
  output_.write(patience_at_exit);
  log_.write(patience_at_exit);
}

void DaemonConsole::print(std::string_view bytes) { output_.add(bytes); }

bool DaemonConsole::flush() {
  output_.write();
  if (output_.has_lost_text && !std::exchange(has_warned_, true)) {
    log_.add("mote: warning: standard output takes no more, so what programs print is dropped\n");
  }
  log_.write();
  return true;
}

void DaemonConsole::message(std::string_view text) {
  log_.add(std::string(text) + '\n');
  flush();
}

}  // namespace mote
