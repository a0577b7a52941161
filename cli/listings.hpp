// The list of packs, and the layout that all listings share.
#pragma once

#include <string>
#include <vector>

namespace mote::cli {

/// With at least one blank.
std::string padded(std::string text, std::size_t width);
/// An array with one object on each line.
std::string json_lines(const std::vector<std::string>& objects);

}  // namespace mote::cli
