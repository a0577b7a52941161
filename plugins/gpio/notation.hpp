// How settings, commands and scenarios write numbers, bytes and frames. Each parser throws a Failure.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mote/services/buses.h"

namespace mote::gpio {

/// In decimal or with 0x.
std::optional<std::int64_t> parse_integer(std::string_view text);
/// `what` names it in the message: "a pin".
int parse_bounded(std::string_view text, std::string_view what, int least, int most);
int parse_pin(std::string_view text);
/// From low, high, 0 and 1.
std::optional<bool> parse_level(std::string_view text);

/// In upper case, with at least that many digits.
std::string hex_number(std::uint64_t number, std::size_t digits);

/// As can-utils write them: 123#DEADBEEF, with an id of eight digits for an extended frame.
std::string frame_text(const mote_can_frame& frame);
mote_can_frame parse_frame(std::string_view text);

}  // namespace mote::gpio
