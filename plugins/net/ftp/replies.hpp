// What an FTP server says (RFC 959, section 4.2), apart from any connection.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mote::net::ftp {

struct Reply {
  int code = 0;        // or 0 for what is no reply
  std::string text{};  // of its last line, without the code

  /// 1 goes on, 2 is done, 3 wants more, 4 and 5 refuse.
  [[nodiscard]] int kind() const { return code / 100; }
};

/// The length of the first reply with all its lines, or 0 while that is incomplete.
std::size_t reply_length(std::string_view input);
Reply parse_reply(std::string_view lines);
/// The port that the answer to EPSV or PASV names.
std::optional<int> passive_port(const Reply& reply);

}  // namespace mote::net::ftp
