// Standard input that is no terminal: its lines run as a file's would, but an error ends only its own.
#include <unistd.h>

#include <csignal>

#include "runner.hpp"

namespace mote::bitlash {
namespace {

class Pipe final : public Terminal {
 public:
  explicit Pipe(Shell& shell) : Terminal(shell, false), host_(shell.host) {}

  void write(std::string_view bytes) override { host_.print(bytes); }
  void complain(const std::string& message) override { host_.log(MOTE_LOG_ERROR, message); }

  /// Nothing is read ahead, and virtual time waits too.
  void want_input() override {
    if (has_ended) return;
    watch_.start(STDIN_FILENO, MOTE_READABLE);
    waiting_.start(Duration::max(), {}, MOTE_KEEP_ALIVE | MOTE_REAL_TIME);
  }

 private:
  void read() {
    std::array<char, 4096> buffer;
    const ssize_t count = ::read(STDIN_FILENO, buffer.data(), buffer.size());
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) return;
    watch_.stop();
    waiting_.stop();
    count > 0 ? receive({buffer.data(), static_cast<std::size_t>(count)}) : end_input();
  }

  /// Tasks go on until they are stopped.
  void close() override {
    if (shell().runner() == nullptr || !shell().runner()->has_tasks()) ::kill(::getpid(), SIGTERM);
  }

  Host host_;
  Watch watch_{host_, [this](std::uint32_t /*events*/) { read(); }};
  Timer waiting_{host_, [] {}};
};

}  // namespace

std::shared_ptr<Terminal> make_pipe(Shell& shell) { return std::make_shared<Pipe>(shell); }

}  // namespace mote::bitlash
