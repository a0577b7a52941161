// Where lines come from, and where their output goes.
#pragma once

#include <memory>

#include "mote/cpp/host.hpp"

namespace mote::bitlash {

class Shell;

inline constexpr const char* banner = "bitlash here! v2.0 on mote " MOTE_VERSION " -type HELP- 1000 bytes free\n";

class Terminal : public std::enable_shared_from_this<Terminal> {
 public:
  static constexpr std::size_t longest_input = 1 << 20;

  Terminal(Shell& shell, bool has_user) : is_interactive(has_user), shell_(shell) {}
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  virtual ~Terminal() = default;

  /// It must be shared by then.
  virtual void open();

  // For the jobs that it has started.
  virtual void write(std::string_view bytes) = 0;
  virtual void complain(const std::string& message);
  /// The slot has ended with it, and the log has it already.
  virtual void note_fault(std::string_view /*fault*/) {}
  /// `input` is used up.
  virtual void want_input() {}
  void end_line();
  void end_prompt(const std::string& prompt);

  /// It has a banner and a prompt, and takes Ctrl-C and Ctrl-B.
  const bool is_interactive;
  /// What has come, and has not been used.
  std::string input;
  bool has_ended = false;

 protected:
  void receive(std::string_view bytes);
  void end_input();
  [[nodiscard]] Shell& shell() const { return shell_; }

  virtual void show_prompt(const std::string& prompt) { write(prompt); }
  /// From `input`, if that completes one.
  virtual std::optional<std::string> take_line();
  virtual void drop_line() {}
  /// The input has ended, and its last line has run.
  virtual void close() = 0;

 private:
  void advance();
  void ask_for_prompt();
  void interrupt();

  Shell& shell_;
  bool is_busy_ = true;
  bool is_closed_ = false;
  std::string last_line_;
};

/// Standard input, with line editing if that is a terminal.
std::shared_ptr<Terminal> make_keyboard(Shell& shell);
std::shared_ptr<Terminal> make_pipe(Shell& shell);

}  // namespace mote::bitlash
