// What the pack keeps for one runtime.
#pragma once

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
};

/// A finger's moves: from "X,Y" for a tap, "down X,Y" or "up". Throws a Failure.
std::function<void(Panel&)> parse_gesture(const std::string& text);

}  // namespace mote::display
