// DNS messages (RFC 1035), as multicast DNS uses them (RFC 6762).
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mote::net::mdns {

/// Its labels as they are sent, each after its length, without the closing 0 and without compression.
using Name = std::string;

inline constexpr std::size_t longest_label = 63;

/// The label may have dots.
Name join(std::string_view label, const Name& rest);
/// From labels with dots between them.
Name name_of(std::string_view dotted);
bool is_same(const Name& one, const Name& other);

enum class Type : std::uint16_t { a = 1, ptr = 12, txt = 16, aaaa = 28, srv = 33, nsec = 47, any = 255 };

struct Question {
  Name name;
  Type type = Type::any;
  bool wants_unicast = false;
};

struct Record {
  Name name;
  Type type = Type::any;
  bool is_unique = false;  // the bit that flushes caches
  std::uint32_t seconds = 0;
  std::string data{};  // with any name in it written out

  /// Whatever their times to live.
  [[nodiscard]] bool says_the_same(const Record& other) const;
  [[nodiscard]] std::size_t size() const { return name.size() + 11 + data.size(); }
};

struct Message {
  /// Nothing if it is malformed, or is no standard query or reply. Records of other classes than IN are left out.
  static std::optional<Message> parse(std::string_view bytes);
  [[nodiscard]] std::string encode() const;

  std::uint16_t id = 0;
  bool is_response = false;
  std::vector<Question> questions{};
  std::vector<Record> answers{};
  std::vector<Record> authorities{};
  std::vector<Record> additionals{};
};

/// Two bytes, the high one first.
std::string big_endian(std::size_t number);

}  // namespace mote::net::mdns
