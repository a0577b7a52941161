// The manifest's keys under `device`.
#pragma once

#include "documents.hpp"
#include "mote/pack.hpp"

namespace mote::device {

/// Of each: outputs, switches, buttons, counters and names.
inline constexpr int most_numbered = 8;
inline constexpr int last_option = 177;

std::span<const mote_setting> declared_settings();
/// What the commands' values are until a command sets them. Throws BadSetting.
Texts default_values(Host host);
/// The keys below this one, by their numbers from 1, whether they were written as a list or a map. Throws BadSetting.
std::map<int, std::string> numbered_keys(Host host, const std::string& key);
/// The value as that command keeps it, if it is one of those that topics are made of. Throws a Failure.
std::string checked_name(std::string_view command, std::string value);

}  // namespace mote::device
