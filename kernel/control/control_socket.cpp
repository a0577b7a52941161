#include "kernel/control/control_socket.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "kernel/base/error.hpp"

namespace mote {
namespace {

constexpr const char* socket_name = "control.sock";
constexpr std::size_t most_sessions = 64;
constexpr timeval longest_wait{120, 0};
constexpr Time pause_without_descriptors = 100'000;

Descriptor open_folder(const std::string& path) {
  return Descriptor(::open(path.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
}

/// A socket's path has about 100 bytes, so it leads through the open folder.
template <class Call>
void use_address(Call call, const Descriptor& socket, const Descriptor& folder) {
  sockaddr_un address{AF_UNIX};
  concat("/proc/self/fd/", folder.get(), '/', socket_name).copy(address.sun_path, sizeof address.sun_path - 1);
  check_call(call(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address));
}

}  // namespace

ControlSocket::ControlSocket(const std::string& data_folder) {
  try {
    make_folders(data_folder);
    folder_ = open_folder(data_folder);
    if (!lock_file(lock_, data_folder + "/control.lock")) {
      fail(Failure::setup, data_folder,
           "another daemon has this data folder; stop it, or give this one another with --data");
    }
    // With the lock, any socket there is that of a daemon which was killed.
    ::unlinkat(folder_.get(), socket_name, 0);
    socket_ = Descriptor(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
    check_call(::fchmod(socket_.get(), S_IRUSR | S_IWUSR));
    use_address(::bind, socket_, folder_);
    check_call(::listen(socket_.get(), SOMAXCONN));
  } catch (const FileError& problem) {
    fail(Failure::setup, data_folder, "cannot make the control socket: ", problem.what(),
         "; choose another --data folder");
  }
}

ControlSocket::~ControlSocket() { ::unlinkat(folder_.get(), socket_name, 0); }

std::string ControlSocket::ask(const std::string& data_folder, const std::string& command) {
  const Descriptor socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  for (const int option : {SO_RCVTIMEO, SO_SNDTIMEO})
    ::setsockopt(socket.get(), SOL_SOCKET, option, &longest_wait, sizeof longest_wait);
  try {
    use_address(::connect, socket, open_folder(data_folder));
    write_all(socket, command + '\n');
  } catch (const FileError& problem) {
    fail(Failure::setup, data_folder, "no daemon answers here: ", problem.what(),
         "; start 'mote serve' with the same --data, as the same user");
  }
  std::string reply;
  std::array<char, 4096> buffer{};
  while (!reply.ends_with('\n')) {
    const ssize_t count = ::read(socket.get(), buffer.data(), buffer.size());
    if (count <= 0) fail(Failure::setup, data_folder, "the daemon gave no reply; see its log");
    reply.append(buffer.data(), count);
  }
  reply.pop_back();
  return reply;
}

ControlServer::ControlServer(Runtime& runtime, const ControlSocket& socket)
    : runtime_(runtime), socket_(socket.descriptor()) {
  listen();
}

void ControlServer::listen() {
  watch_ =
      runtime_.loop().watch({.pack = this}, socket_, MOTE_READABLE, [this](std::uint32_t /*events*/) { accept(); });
}

void ControlServer::accept() {
  sessions_.remove_if([](const Session& session) { return session.has_ended(); });
  const int accepted = ::accept4(socket_, nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK);
  if (accepted < 0) {
    if (errno == EAGAIN || errno == ECONNABORTED) return;
    runtime_.loop().cancel(watch_);
    runtime_.loop().start_timer({.pack = this}, runtime_.clock().now() + pause_without_descriptors, 0, 0,
                                [this] { listen(); });
    return;
  }
  Descriptor client(accepted);
  ucred peer{};
  socklen_t size = sizeof peer;
  if (::getsockopt(accepted, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0 || (peer.uid != ::geteuid() && peer.uid != 0))
    return;
  // Clients that stall must not lock others out.
  if (sessions_.size() >= most_sessions) {
    const auto idle = std::ranges::find(sessions_, false, &Session::is_busy);
    if (idle != sessions_.end()) sessions_.erase(idle);
  }
  sessions_.emplace_back(runtime_, std::move(client), true);
}

}  // namespace mote
