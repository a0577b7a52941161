// The console commands that show the board, and set the inputs of the simulated one. docs/hardware.md lists them.
#pragma once

#include <list>

#include "board/board.hpp"
#include "mote/cpp/commands.hpp"

namespace mote::gpio {

std::list<ConsoleCommand> add_commands(Board& board);

/// 0xRRGGBB as six digits, followed by two for white if the strip has that.
std::string colour_text(Colour colour, bool has_white);
/// A pin's duty cycle as a value of `analogWrite`.
int pwm_value(const Board& board, double duty);

}  // namespace mote::gpio
