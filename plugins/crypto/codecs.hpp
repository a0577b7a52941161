// Hexadecimal and Base64 (RFC 4648).
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mote::crypto {

/// In lower case.
std::string encode_hex(std::string_view bytes);
/// Skips white space, colons and hyphens, and drops a last digit that has no partner.
std::optional<std::string> decode_hex(std::string_view text);

/// In the standard alphabet, with padding.
std::string encode_base64(std::string_view bytes);
/// Takes the standard alphabet and the one for URLs, with or without padding.
std::optional<std::string> decode_base64(std::string_view text);

}  // namespace mote::crypto
