// Drawing QR codes. These throw a Failure.
#pragma once

#include <string>

namespace mote::pairing {

/// Lines to end a message with, if the log goes to a terminal; or else "".
std::string qr_code_for_log(const std::string& content);
std::string qr_code_as_svg(const std::string& content);

}  // namespace mote::pairing
