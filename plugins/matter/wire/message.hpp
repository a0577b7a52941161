// The two headers of a message, and the counters that find duplicates (Core, 4.4 and 4.6).
#pragma once

#include <optional>

#include "wire/bytes.hpp"

namespace mote::matter {

/// What may follow the headers, so that a packet fits the least MTU of IPv6.
inline constexpr std::size_t largest_payload = 1180;

/// The one that is not encrypted.
struct PacketHeader {
  /// Leaves the cursor at what follows. Throws Malformed, also for a message to a group.
  static PacketHeader read(Cursor& cursor);
  [[nodiscard]] Octets encode() const;
  [[nodiscard]] Octets nonce(std::uint64_t sender) const;

  std::uint16_t session = 0;  // 0 if the message is not secured
  std::uint32_t counter = 0;
  std::optional<std::uint64_t> source{};
  std::optional<std::uint64_t> destination{};
  std::uint8_t security_flags = 0;
};

enum class Protocol : std::uint32_t {
  secure_channel = 0,
  interaction = 1
};  // NOLINT(performance-enum-size): a vendor is part of it

struct Message {
  /// Throws Malformed.
  static Message parse(View plain);
  [[nodiscard]] Octets encode() const;

  Protocol protocol = Protocol::secure_channel;
  std::uint8_t opcode = 0;
  Octets payload{};
  std::uint16_t exchange = 0;
  bool is_from_initiator = false;
  bool needs_ack = false;
  std::optional<std::uint32_t> ack{};
};

/// The opcodes of the secure channel.
enum Channel : std::uint8_t {
  standalone_ack = 0x10,
  pbkdf_request = 0x20,
  pbkdf_response,
  pake1,
  pake2,
  pake3,
  sigma1 = 0x30,
  sigma2,
  sigma3,
  status_report = 0x40,
};

enum class ChannelStatus : std::uint8_t { success, no_shared_roots, invalid_parameter, close_session, busy };

/// The payload of a status report.
Octets report_of(ChannelStatus status);

class CounterWindow {
 public:
  /// Whether it has not come before. One far behind is new only if the peer may have restarted, which a secure one
  /// cannot.
  bool accept(std::uint32_t counter, bool is_secure);

 private:
  std::optional<std::uint32_t> highest_;
  std::uint64_t seen_ = 0;  // bit N for the counter N below that
};

}  // namespace mote::matter
