#pragma once

#include <unistd.h>

#include <string>

#include "kernel/runtime/console.hpp"

namespace mote {

/// Standard output and standard error for a daemon, which must neither wait for their readers nor end with them. What
/// cannot be written is held back up to a limit, and beyond that dropped.
class DaemonConsole final : public Console {
 public:
  ~DaemonConsole() override;

  void print(std::string_view bytes) override;
  bool flush() override;
  void message(std::string_view text) override;
  [[nodiscard]] bool has_backlog() const override { return !output_.pending.empty() || !log_.pending.empty(); }

 private:
  struct Stream {
    int descriptor;
    std::string pending{};
    bool has_lost_text = false;

    void add(std::string_view bytes);
    void write(int patience_in_milliseconds = 0);
  };

  Stream output_{STDOUT_FILENO};
  Stream log_{STDERR_FILENO};
  bool has_warned_ = false;
};

}  // namespace mote
