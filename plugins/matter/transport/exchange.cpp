#include "transport/exchange.hpp"

#include <cmath>

#include "crypto/primitives.hpp"

namespace mote::matter {
namespace {

using namespace std::chrono_literals;

constexpr Duration longest_ack_delay = 200ms;
constexpr Duration longest_silence = 60s;
/// The standard's five are too few for a hub that sleeps, and for a bad link.
constexpr int most_transmissions = 9;

/// Core, 4.12.2.1. It grows no further after the standard's five transmissions.
Duration back_off(const Session& session, int transmissions) {
  const Patience& patience = session.patience;
  const Duration base =
      session.platform.now() - session.last_heard < patience.active_for ? patience.active : patience.idle;
  const double jitter = 1 + 0.25 * random_number<std::uint8_t>() / UINT8_MAX;
  return std::chrono::duration_cast<Duration>(base * 1.1 * std::pow(1.6, std::clamp(transmissions - 2, 0, 3)) * jitter);
}

}  // namespace

Patience Patience::of(const Value& parameters) {
  const auto time = [&](int tag, Duration usual) {
    return parameters[tag]
               ? std::clamp<Duration>(std::chrono::milliseconds(parameters[tag].as<std::uint32_t>()), 100ms, 1h)
               : usual;
  };
  const Patience usual;
  return {time(1, usual.idle), time(2, usual.active), time(3, usual.active_for)};
}

Session::Session(Platform& surroundings) : platform(surroundings), counter(random_number<std::uint32_t>() >> 4) {}

Octets Session::pack(const Message& message) {
  PacketHeader header{peer_id, ++counter};
  if (!is_secure()) {
    header.destination = subject.node;
    return header.encode() + message.encode();
  }
  // A counter is part of the nonce, and so must never come round again.
  if (counter == 0) {
    --counter;
    is_expired = true;
    return "";
  }
  const Octets start = header.encode();
  return start + seal(sending_key, header.nonce(own_node), start, message.encode());
}

void acknowledge_alone(Session& session, const Message& message, std::uint32_t counter) {
  if (message.needs_ack)
    session.send_once({.opcode = standalone_ack,
                       .exchange = message.exchange,
                       .is_from_initiator = !message.is_from_initiator,
                       .ack = counter});
}

Exchange::Exchange(Session& owner, std::uint16_t number, bool is_own)
    : session(owner), id(number), is_initiator(is_own) {
  end_.start(longest_silence);
}

void Exchange::send(Protocol protocol, std::uint8_t opcode, Octets payload) {
  acknowledgement_.stop();
  // Also what has had an acknowledgement of its own, for a peer that has lost that one drops a message without it.
  owed_ack_.reset();
  unacknowledged_ = session.pack({protocol, opcode, std::move(payload), id, is_initiator, true, last_reliable_});
  unacknowledged_counter_ = session.counter;
  transmissions_ = 0;
  end_.start(longest_silence);
  transmit();
}

void Exchange::transmit() {
  if (++transmissions_ > most_transmissions) return end();
  session.platform.send(session.address, unacknowledged_);
  retransmission_.start(back_off(session, transmissions_));
}

void Exchange::acknowledge() {
  acknowledgement_.stop();
  if (owed_ack_)
    session.send_once({.opcode = standalone_ack,
                       .exchange = id,
                       .is_from_initiator = is_initiator,
                       .ack = std::exchange(owed_ack_, std::nullopt)});
}

void Exchange::close() {
  is_closed_ = true;
  acknowledge();
  if (unacknowledged_.empty()) end_.start();
}

void Exchange::end() {
  const auto self = shared_from_this();
  session.exchanges.remove(self);
}

void Exchange::take(const Message& message, std::uint32_t counter) {
  if (!unacknowledged_.empty() && message.ack == unacknowledged_counter_) {
    unacknowledged_.clear();
    retransmission_.stop();
    if (is_closed_) conversation->delivered();
  }
  if (message.needs_ack) {
    acknowledge();
    owed_ack_ = last_reliable_ = counter;
    acknowledgement_.start(longest_ack_delay);
  }
  if (is_closed_) return close();
  if (message.protocol == Protocol::secure_channel && message.opcode == standalone_ack) return;
  // A peer that answers has what was sent.
  unacknowledged_.clear();
  retransmission_.stop();
  end_.start(longest_silence);
  try {
    conversation->receive(*this, message);
  } catch (const Failure&) {
    close();
  }
}

}  // namespace mote::matter
