// The table of sessions. It decrypts packets, and hands them to their exchanges.
#pragma once

#include "crypto/primitives.hpp"
#include "transport/exchange.hpp"

namespace mote::matter {

class Sessions {
 public:
  /// For the first message of an exchange. Null leaves that unanswered.
  using Greeter = std::function<std::unique_ptr<Conversation>(Session& session, const Message& first)>;

  Sessions(Platform& platform, Greeter greeter) : platform_(platform), greeter_(std::move(greeter)) {}
  Sessions(const Sessions&) = delete;
  Sessions& operator=(const Sessions&) = delete;
  ~Sessions();

  void receive(const PeerAddress& from, View packet);

  /// For a handshake to offer.
  std::uint16_t new_id();
  /// Of a handshake that has ended on `unsecured`, with its 48 bytes of keys.
  Session& establish(const Session& unsecured, Subject subject, std::uint16_t id, std::uint16_t peer_id, View keys);
  Exchange& initiate(Session& session, std::unique_ptr<Conversation> conversation);

  /// Null if it has gone or is expired.
  Session* find(std::uint16_t id);
  void expire(const std::function<bool(const Session&)>& is_over);
  [[nodiscard]] std::size_t secure_count() const { return secure_.size(); }

  /// Called with the id of each secure one that has ended.
  std::function<void(std::uint16_t)> on_end;

 private:
  void receive_secured(const PeerAddress& from, const PacketHeader& header, View start, View sealed);
  void receive_unsecured(const PeerAddress& from, const PacketHeader& header, View plain);
  void dispatch(Session& session, const Message& message, std::uint32_t counter, bool is_new);
  void sweep();

  Platform& platform_;
  Greeter greeter_;
  std::list<Session> secure_;
  std::list<Session> unsecured_;
  std::uint16_t last_id_ = random_number<std::uint16_t>();
  std::uint16_t last_exchange_ = random_number<std::uint16_t>();
  Alarm sweeper_{platform_, [this] { sweep(); }};
};

}  // namespace mote::matter
