// Sessions, and the exchanges on them, whose messages are sent until they are acknowledged (Core, 4.10 to 4.13).
#pragma once

#include <list>
#include <memory>

#include "platform.hpp"
#include "wire/message.hpp"

namespace mote::matter {

using FabricIndex = std::uint8_t;

/// Who is at the other end.
struct Subject {
  enum class Proof : std::uint8_t { none, passcode, certificate };

  Proof proof = Proof::none;
  FabricIndex fabric = 0;  // or none
  std::uint64_t node = 0;
  std::vector<std::uint32_t> tags{};
};

/// How soon a peer wants a message again.
struct Patience {
  /// From the session parameters of a handshake, which may be absent.
  static Patience of(const Value& parameters);

  Duration idle = std::chrono::milliseconds(500);
  Duration active = std::chrono::milliseconds(300);
  Duration active_for = std::chrono::seconds(4);
};

class Exchange;

struct Session {
  explicit Session(Platform& surroundings);

  [[nodiscard]] bool is_secure() const { return subject.proof != Subject::Proof::none; }
  /// Gives it a counter, and encrypts it.
  Octets pack(const Message& message);
  /// Sends one that needs no acknowledgement.
  void send_once(const Message& message) { platform.send(address, pack(message)); }

  Platform& platform;
  Subject subject;  // of one that is not secure, the node is a number that the peer has made up
  std::uint64_t own_node = 0;
  std::uint16_t id = 0;
  std::uint16_t peer_id = 0;
  Octets receiving_key;
  Octets sending_key;
  Octets challenge;  // for attestation

  PeerAddress address;
  Patience patience;
  Duration last_heard = platform.now();
  std::uint32_t counter;  // of the latest message that was sent
  CounterWindow window;
  /// It takes no more exchanges, and goes when the last messages are acknowledged.
  bool is_expired = false;
  /// Last, since their ends may look at the rest.
  std::list<std::shared_ptr<Exchange>> exchanges;
};

/// What goes on in one exchange. It is destroyed soon after that is closed, or has failed.
class Conversation {
 public:
  Conversation() = default;
  Conversation(const Conversation&) = delete;
  Conversation& operator=(const Conversation&) = delete;
  virtual ~Conversation() = default;

  /// If it throws a Failure, the exchange is closed.
  virtual void receive(Exchange& exchange, const Message& message) = 0;
  /// The last message of a closed exchange has arrived.
  virtual void delivered() {}
  /// Of a handshake: whether the peer has got further than just anyone can without cost.
  [[nodiscard]] virtual bool is_promising() const { return false; }
};

class Exchange : public std::enable_shared_from_this<Exchange> {
 public:
  Exchange(Session& owner, std::uint16_t number, bool is_own);

  void send(Protocol protocol, std::uint8_t opcode, Octets payload);
  /// It ends once all that was sent is acknowledged.
  void close();
  void take(const Message& message, std::uint32_t counter);
  [[nodiscard]] bool is_closed() const { return is_closed_; }

  Session& session;
  const std::uint16_t id;
  const bool is_initiator;
  std::unique_ptr<Conversation> conversation;

 private:
  void transmit();
  void acknowledge();
  void end();

  bool is_closed_ = false;
  std::optional<std::uint32_t> last_reliable_;  // the counter of the peer's
  std::optional<std::uint32_t> owed_ack_;
  Octets unacknowledged_;
  std::uint32_t unacknowledged_counter_ = 0;
  int transmissions_ = 0;
  Alarm retransmission_{session.platform, [this] { transmit(); }};
  Alarm acknowledgement_{session.platform, [this] { acknowledge(); }};
  Alarm end_{session.platform, [this] { end(); }};
};

/// Answers a message that belongs to no exchange, or has come before.
void acknowledge_alone(Session& session, const Message& message, std::uint32_t counter);

}  // namespace mote::matter
