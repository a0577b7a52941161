#include "kernel/runtime/console.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <string>

namespace mote {

void StandardConsole::print(std::string_view bytes) {
  if (!bytes.empty() && ::fwrite_unlocked(bytes.data(), 1, bytes.size(), stdout) < bytes.size()) error_ = errno;
}

bool StandardConsole::flush() {
  if (std::fflush(stdout) != 0) error_ = errno;
  return error_ == 0;
}

bool StandardConsole::finish() {
  if (flush() || error_ == EPIPE) return true;
  message(std::string("mote: error: cannot write to standard output: ") + std::strerror(error_));
  return false;
}

void StandardConsole::message(std::string_view text) {
  // The two streams often share a terminal or a file, where their order matters.
  flush();
  const std::string line = std::string(text) + '\n';
  std::fwrite(line.data(), 1, line.size(), stderr);
}

}  // namespace mote
