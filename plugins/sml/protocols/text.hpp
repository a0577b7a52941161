// Telegrams of OBIS text (IEC 62056-21, and DSMR's P1).
#pragma once

#include "descriptor/descriptor.hpp"

namespace mote::sml {

/// Any control character ends a line. Takes the next one off the text.
std::string_view take_line(std::string_view& text);
/// Whether it is all text, and has the right CRC if it has one.
bool is_sound_telegram(std::string_view telegram);
/// The rest of the line from where the field starts; or nothing.
std::optional<std::string_view> find_field(std::string_view line, const Field& field, bool is_at_start);

}  // namespace mote::sml
