#include "wire/message.hpp"

namespace mote::matter {
namespace {

enum MessageFlag : std::uint8_t { to_node = 0x01, to_group = 0x02, has_source = 0x04, version_bits = 0xF0 };
enum SecurityFlag : std::uint8_t {
  session_type_bits = 0x03,
  has_extensions = 0x20,
  is_control = 0x40,
  is_private = 0x80
};
enum ExchangeFlag : std::uint8_t {
  initiator = 0x01,
  acknowledges = 0x02,
  reliable = 0x04,
  has_secured_extensions = 0x08,
  has_vendor = 0x10
};

constexpr std::uint32_t window_size = 32;

}  // namespace

PacketHeader PacketHeader::read(Cursor& cursor) {
  const auto flags = cursor.number<std::uint8_t>();
  PacketHeader header{cursor.number<std::uint16_t>()};
  header.security_flags = cursor.number<std::uint8_t>();
  header.counter = cursor.number<std::uint32_t>();
  if ((flags & (version_bits | to_group)) != 0 ||
      (header.security_flags & (session_type_bits | is_control | is_private)) != 0)
    throw Malformed("it is no unicast message of this version");
  if ((flags & has_source) != 0) header.source = cursor.number();
  if ((flags & to_node) != 0) header.destination = cursor.number();
  if ((header.security_flags & has_extensions) != 0) cursor.take(cursor.number(2));
  return header;
}

Octets PacketHeader::encode() const {
  return concat(little_endian((source ? has_source : 0) | (destination ? to_node : 0), 1), little_endian(session, 2),
                little_endian(security_flags, 1), little_endian(counter, 4), source ? little_endian(*source, 8) : "",
                destination ? little_endian(*destination, 8) : "");
}

Octets PacketHeader::nonce(std::uint64_t sender) const {
  return little_endian(security_flags, 1) + little_endian(counter, 4) + little_endian(sender, 8);
}

Message Message::parse(View plain) {
  Cursor cursor{plain};
  const auto flags = cursor.number<std::uint8_t>();
  Message message{.is_from_initiator = (flags & initiator) != 0, .needs_ack = (flags & reliable) != 0};
  message.opcode = cursor.number<std::uint8_t>();
  message.exchange = cursor.number<std::uint16_t>();
  const std::uint64_t vendor = (flags & has_vendor) != 0 ? cursor.number(2) : 0;
  message.protocol = static_cast<Protocol>(vendor << 16 | cursor.number(2));
  if ((flags & acknowledges) != 0) message.ack = cursor.number<std::uint32_t>();
  if ((flags & has_secured_extensions) != 0) cursor.take(cursor.number(2));
  message.payload = cursor.rest;
  return message;
}

Octets Message::encode() const {
  return concat(
      little_endian((is_from_initiator ? initiator : 0) | (ack ? acknowledges : 0) | (needs_ack ? reliable : 0), 1),
      little_endian(opcode, 1), little_endian(exchange, 2), little_endian(static_cast<std::uint32_t>(protocol), 2),
      ack ? little_endian(*ack, 4) : "", payload);
}

Octets report_of(ChannelStatus status) {
  enum General : std::uint8_t { success = 0, failure = 1, busy = 8 };
  constexpr std::uint16_t milliseconds_to_wait = 1000;
  const bool is_busy = status == ChannelStatus::busy;
  const General other = status == ChannelStatus::success || status == ChannelStatus::close_session ? success : failure;
  return little_endian(is_busy ? busy : other, 6) + little_endian(static_cast<std::uint8_t>(status), 2) +
         (is_busy ? little_endian(milliseconds_to_wait, 2) : "");
}

bool CounterWindow::accept(std::uint32_t counter, bool is_secure) {
  if (highest_ && counter <= *highest_ && (is_secure || *highest_ - counter <= window_size)) {
    const std::uint32_t age = *highest_ - counter;
    return age <= window_size && (std::exchange(seen_, seen_ | std::uint64_t{1} << age) >> age & 1) == 0;
  }
  const std::uint32_t advance = highest_ ? counter - *highest_ : UINT32_MAX;
  seen_ = (advance <= window_size ? seen_ << advance : 0) | 1;
  highest_ = counter;
  return true;
}

}  // namespace mote::matter
