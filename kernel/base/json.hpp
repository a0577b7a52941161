// Writing JSON. Each function takes and gives finished JSON text.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace mote::json {

/// Bytes that are no UTF-8 are taken as Latin-1.
std::string text(std::string_view bytes);
std::string texts(std::vector<std::string> items);
std::string array(const std::vector<std::string>& items);
std::string object(std::initializer_list<std::pair<std::string_view, std::string>> members);

}  // namespace mote::json
