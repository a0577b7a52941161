// The records of one service (RFC 6763), and those that answer a query. Nothing here does input or output.
#pragma once

#include "mdns/message.hpp"

namespace mote::net::mdns {

struct Service {
  /// Why it cannot be announced; or "".
  [[nodiscard]] std::string problem() const;
  /// With their numbers, from 2 on.
  [[nodiscard]] std::string instance_label() const;
  [[nodiscard]] std::string host_label() const;
  [[nodiscard]] Name instance_name() const;
  [[nodiscard]] Name host_name() const;
  /// `addresses` have 4 or 16 bytes each.
  [[nodiscard]] std::vector<Record> records(const std::vector<std::string>& addresses) const;

  std::string instance;
  std::string type;
  std::string host;
  int port = 0;
  std::vector<std::string> texts{};
  std::vector<std::string> subtypes{};
  int instance_number = 1;
  int host_number = 1;
};

bool is_address(const Record& record);
bool has(const std::vector<Record>& records, const Record& record);

/// Those of `own` that the query asks for and does not know, and as additionals those that go with them.
Message respond(const Message& query, const std::vector<Record>& own);

/// As messages that each fit a frame. Additionals are left out where there is no room.
std::vector<Message> split(const Message& response);

}  // namespace mote::net::mdns
