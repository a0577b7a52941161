// What the pack keeps for one runtime.
#pragma once

#include "buttons.hpp"
#include "drawing/display_text.hpp"
#include "mote/cpp/commands.hpp"
#include "panel.hpp"

namespace mote::display {

class Program;

struct Display : PackState {
  explicit Display(Host table) : host(table) {}

  /// On the screen, or for a program on what that draws into. Throws a Failure.
  void run_text(std::string_view text, Program* program = nullptr);

  Host host;
  Panel panel{host};
  /// One for programs and commands alike, as in the firmware.
  Pen pen;
  CommandSender commands{host};
  std::map<const mote_slot*, Program*> programs;
  /// Those that commands have made. Every program hears of them.
  Buttons buttons{panel, host, commands, std::bind_front(&Display::tell_of_button, this)};

 private:
  void tell_of_button(std::int32_t number, std::int32_t value) const;
  void advance_graphs();
  void schedule_graphs();

  Timer graph_timer_{host, [this] { advance_graphs(); }};
};

/// A finger's moves: from "X,Y" for a tap, "down X,Y" or "up". Throws a Failure.
std::function<void(Panel&)> parse_gesture(const std::string& text);

}  // namespace mote::display
