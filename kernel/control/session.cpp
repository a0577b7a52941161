#include "kernel/control/session.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "kernel/base/text.hpp"

namespace mote {
namespace {

bool has_failed(ssize_t count) { return count < 0 && errno != EAGAIN && errno != EINTR; }

}  // namespace

Session::Session(Runtime& runtime, Descriptor descriptor, bool is_socket)
    : runtime_(runtime), descriptor_(std::move(descriptor)), is_socket_(is_socket) {
  advance();
}

// Nothing is read while a command or its reply is under way, so a client that stalls holds no more than one of each.
void Session::advance() {
  runtime_.loop().cancel(std::exchange(watch_, 0));
  if (!output_.empty()) return wait_for(MOTE_WRITABLE);
  for (std::size_t end = 0; (end = input_.find('\n')) != std::string::npos;) {
    const std::string line = input_.substr(0, end);
    input_.erase(0, end + 1);
    if (std::exchange(is_in_long_line_, false) || line.size() > longest_line) {
      is_busy_ = true;
      runtime_.defer({.pack = this}, [this] {
        answer(concat(R"({"Command":"Error","Input":"","Reason":"a command has at most )", longest_line, " bytes\"}"));
      });
      return;
    }
    if (trim(line).empty()) continue;
    is_busy_ = true;
    return runtime_.commands().execute(this, line, Command::Origin::owner,
                                       [this](const std::string& json, bool /*is_quiet*/) { answer(json); });
  }
  if (input_.size() > longest_line) {
    is_in_long_line_ = true;
    input_.clear();
  }
  if (is_at_end_) {
    descriptor_ = {};
  } else if (pollfd input{descriptor_.get(), POLLIN, 0}; !is_socket_ && !is_in_long_line_ && ::poll(&input, 1, 0) > 0) {
    // A run must not end, nor its virtual time pass, with commands that have been piped in already.
    runtime_.defer({.pack = this}, [this] {
      receive();
      advance();
    });
  } else {
    wait_for(MOTE_READABLE);
  }
}

void Session::wait_for(std::uint32_t event) {
  watch_ = runtime_.loop().watch({.pack = this}, descriptor_.get(), event, [this, event](std::uint32_t /*events*/) {
    event == MOTE_READABLE ? receive() : send();
    advance();
  });
}

void Session::receive() {
  std::array<char, 4096> buffer{};
  const ssize_t count = ::read(descriptor_.get(), buffer.data(), buffer.size());
  if (count > 0) input_.append(buffer.data(), count);
  is_at_end_ = count == 0 || has_failed(count);
  if (is_at_end_) input_ += '\n';
}

void Session::send() {
  const ssize_t count = ::send(descriptor_.get(), output_.data(), output_.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
  if (count > 0) output_.erase(0, count);
  if (has_failed(count)) output_.clear();
}

void Session::answer(const std::string& json) {
  is_busy_ = false;
  if (is_socket_) {
    output_ = json + '\n';
    send();
  } else if (!json.empty()) {
    runtime_.console().print(json + '\n');
  }
  advance();
}

}  // namespace mote
