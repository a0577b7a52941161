// Where programs' output and the runtime's messages go.
#pragma once

#include <string_view>

namespace mote {

class Console {
 public:
  Console() = default;
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  virtual ~Console() = default;

  /// What a program prints, untouched. It may be buffered until `flush` or the next message.
  virtual void print(std::string_view bytes) = 0;
  /// False if nobody can read the output any more.
  virtual bool flush() = 0;
  /// A log line or a diagnostic, without its last line end.
  virtual void message(std::string_view text) = 0;
  /// Whether `flush` has left something for later.
  [[nodiscard]] virtual bool has_backlog() const { return false; }
};

/// Standard output and standard error.
class StandardConsole final : public Console {
 public:
  void print(std::string_view bytes) override;
  bool flush() override;
  void message(std::string_view text) override;

  /// Flushes, and says so if output was lost for another reason than that its reader has left. False in that case.
  bool finish();

 private:
  int error_ = 0;
};

}  // namespace mote
