#include "terminals/terminal.hpp"

#include "mote/cpp/failure.hpp"
#include "runner.hpp"

namespace mote::bitlash {
namespace {

constexpr char control_b = 2;
constexpr char control_c = 3;
constexpr char control_u = 21;

}  // namespace

void Terminal::open() {
  if (is_interactive) write(banner);
  // An empty line has the slot started, and `startup` run.
  shell_.submit({Job::Kind::line, "", weak_from_this()});
}

void Terminal::complain(const std::string& message) { write(concat("error: ", message, "\n")); }

void Terminal::ask_for_prompt() {
  is_busy_ = true;
  shell_.submit({Job::Kind::prompt, "", weak_from_this()});
}

void Terminal::end_line() { is_interactive && !(has_ended && input.empty()) ? ask_for_prompt() : end_prompt(""); }

void Terminal::end_prompt(const std::string& prompt) {
  is_busy_ = false;
  if (is_interactive) show_prompt(prompt);
  advance();
}

void Terminal::interrupt() {
  input.clear();
  drop_line();
  write("^C\n");
  if (Runner* runner = shell_.runner()) runner->interrupt();
  if (!is_busy_) ask_for_prompt();
}

void Terminal::receive(std::string_view bytes) {
  for (const char byte : bytes) {
    if (is_interactive && byte == control_c) {
      interrupt();
    } else if (is_interactive && byte == control_b) {
      if (Runner* runner = shell_.runner()) runner->toggle_tasks();
    } else if (input.size() < longest_input || !is_interactive) {
      input += byte;
    }
  }
  advance();
}

void Terminal::end_input() {
  has_ended = true;
  advance();
}

std::optional<std::string> Terminal::take_line() {
  const std::size_t end = input.find('\n');
  if (end == std::string::npos && (!has_ended || input.empty())) return std::nullopt;
  std::string line = input.substr(0, end);
  input.erase(0, line.size() + 1);
  if (const std::size_t again = line.rfind(control_u); again != std::string::npos)
    line = last_line_ + line.substr(again + 1);
  if (!line.empty()) last_line_ = line;
  return line;
}

void Terminal::advance() {
  if (Runner* runner = shell_.runner(); runner != nullptr && runner->offer_input(this)) return want_input();
  if (is_busy_) return;
  if (auto line = take_line()) {
    is_busy_ = true;
    return shell_.submit({Job::Kind::line, *std::move(line), weak_from_this()});
  }
  if (!has_ended) return want_input();
  if (!std::exchange(is_closed_, true)) close();
}

}  // namespace mote::bitlash
