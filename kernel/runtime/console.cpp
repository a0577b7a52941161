#include "kernel/runtime/console.hpp"

#include <cstdio>
#include <string>

namespace mote {

void StandardConsole::print(std::string_view bytes) {
  if (!bytes.empty()) ::fwrite_unlocked(bytes.data(), 1, bytes.size(), stdout);
}

bool StandardConsole::flush() { return std::fflush(stdout) == 0 && std::ferror(stdout) == 0; }

void StandardConsole::message(std::string_view text) {
  // The two streams often share a terminal or a file, where their order matters.
  std::fflush(stdout);
  const std::string line = std::string(text) + '\n';
  std::fwrite(line.data(), 1, line.size(), stderr);
}

}  // namespace mote
