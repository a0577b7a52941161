#include "transport/sessions.hpp"

#include <tuple>

namespace mote::matter {
namespace {

constexpr std::size_t most_secure = 64;
constexpr std::size_t most_unsecured = 32;
constexpr std::size_t most_exchanges = 16;

Message farewell() {
  return {.opcode = status_report, .payload = report_of(ChannelStatus::close_session), .is_from_initiator = true};
}

bool is_promising(const Session& session) {
  return std::ranges::any_of(session.exchanges,
                             [](const auto& each) { return !each->is_closed() && each->conversation->is_promising(); });
}

/// The one to make room: of the group that has most, the one that has been silent longest.
template <class Group>
auto most_expendable(std::list<Session>& sessions, const Group& group_of) {
  std::map<decltype(group_of(sessions.front())), int> counts;
  for (const Session& session : sessions) ++counts[group_of(session)];
  return std::ranges::min_element(sessions, {}, [&](const Session& session) {
    // A handshake that is under way outlasts any number of greetings that lead to none.
    return std::tuple(!session.is_expired, is_promising(session), -counts[group_of(session)], session.last_heard);
  });
}

}  // namespace

Sessions::~Sessions() {
  // Peers then look for the node again at once.
  for (Session& session : secure_) {
    try {
      if (!session.is_expired) session.send_once(farewell());
    } catch (const Failure& failure) {
      platform_.log(failure.what());
    }
  }
}

void Sessions::receive(const PeerAddress& from, View packet) {
  try {
    Cursor cursor{packet};
    const PacketHeader header = PacketHeader::read(cursor);
    header.session != 0
        ? receive_secured(from, header, packet.substr(0, packet.size() - cursor.rest.size()), cursor.rest)
        : receive_unsecured(from, header, cursor.rest);
  } catch (const Malformed&) {
    return;  // anyone can send anything, so this is not worth a line in the log
  }
}

void Sessions::receive_secured(const PeerAddress& from, const PacketHeader& header, View start, View sealed) {
  const auto session = std::ranges::find(secure_, header.session, &Session::id);
  if (session == secure_.end()) return;
  const auto plain = unseal(session->receiving_key, header.nonce(session->subject.node), start, sealed);
  if (!plain) return;
  const Message message = Message::parse(*plain);
  const bool is_new = session->window.accept(header.counter, true);
  // A replay must not lead the replies elsewhere.
  if (is_new) session->address = from;
  if (is_new && message.protocol == Protocol::secure_channel && message.opcode == status_report &&
      message.payload == farewell().payload) {
    acknowledge_alone(*session, message, header.counter);
    session->exchanges.clear();
    return expire([&](const Session& each) { return &each == &*session; });
  }
  dispatch(*session, message, header.counter, is_new);
}

void Sessions::receive_unsecured(const PeerAddress& from, const PacketHeader& header, View plain) {
  if (!header.source) return;
  const Message message = Message::parse(plain);
  auto session = std::ranges::find_if(unsecured_, [&](const Session& each) {
    return each.subject.node == header.source && each.address.host == from.host;
  });
  if (session == unsecured_.end()) {
    if (message.protocol != Protocol::secure_channel || (message.opcode != pbkdf_request && message.opcode != sigma1))
      return;
    if (unsecured_.size() >= most_unsecured)
      unsecured_.erase(most_expendable(unsecured_, [](const Session& each) { return each.address.host; }));
    session = unsecured_.emplace(unsecured_.end(), platform_);
    session->subject.node = *header.source;
    session->address = from;
  }
  dispatch(*session, message, header.counter, session->window.accept(header.counter, false));
}

void Sessions::dispatch(Session& session, const Message& message, std::uint32_t counter, bool is_new) {
  if (!is_new) return acknowledge_alone(session, message, counter);
  session.last_heard = platform_.now();
  auto& exchanges = session.exchanges;
  auto found = std::ranges::find_if(exchanges, [&](const auto& each) {
    return each->id == message.exchange && each->is_initiator != message.is_from_initiator;
  });
  if (found == exchanges.end()) {
    auto conversation = message.is_from_initiator && !session.is_expired ? greeter_(session, message) : nullptr;
    if (!conversation) return acknowledge_alone(session, message, counter);
    if (exchanges.size() >= (session.is_secure() ? most_exchanges : 1)) {
      const auto oldest = std::ranges::min_element(
          exchanges, {}, [](const auto& each) { return std::pair(each->is_initiator, !each->is_closed()); });
      exchanges.erase(oldest);
    }
    found = exchanges.insert(exchanges.end(), std::make_shared<Exchange>(session, message.exchange, false));
    (*found)->conversation = std::move(conversation);
  }
  if (session.is_expired && !(*found)->is_closed()) return;
  std::shared_ptr(*found)->take(message, counter);
}

std::uint16_t Sessions::new_id() {
  while (++last_id_ == 0 || std::ranges::count(secure_, last_id_, &Session::id) > 0) continue;
  return last_id_;
}

Session& Sessions::establish(const Session& unsecured, Subject subject, std::uint16_t id, std::uint16_t peer_id,
                             View keys) {
  if (secure_.size() >= most_secure) {
    const auto victim = most_expendable(secure_, [](const Session& each) { return each.subject.fabric; });
    const std::uint16_t ended = victim->id;
    secure_.erase(victim);
    on_end(ended);
  }
  Session& session = secure_.emplace_back(platform_);
  session.subject = std::move(subject);
  session.id = id;
  session.peer_id = peer_id;
  session.receiving_key = keys.substr(0, key_size);
  session.sending_key = keys.substr(key_size, key_size);
  session.challenge = keys.substr(2 * key_size);
  session.address = unsecured.address;
  session.patience = unsecured.patience;
  return session;
}

Exchange& Sessions::initiate(Session& session, std::unique_ptr<Conversation> conversation) {
  Exchange& exchange = *session.exchanges.emplace_back(std::make_shared<Exchange>(session, ++last_exchange_, true));
  exchange.conversation = std::move(conversation);
  return exchange;
}

Session* Sessions::find(std::uint16_t id) {
  const auto found = std::ranges::find(secure_, id, &Session::id);
  return found != secure_.end() && !found->is_expired ? &*found : nullptr;
}

void Sessions::expire(const std::function<bool(const Session&)>& is_over) {
  for (Session& session : secure_) session.is_expired = session.is_expired || is_over(session);
  sweeper_.start();
}

void Sessions::sweep() {
  for (auto session = secure_.begin(); session != secure_.end();) {
    if (session->is_expired) {
      session->exchanges.remove_if([](const auto& exchange) { return !exchange->is_closed(); });
      on_end(session->id);
      if (!session->exchanges.empty()) sweeper_.start(std::chrono::seconds(1));
    }
    session = session->is_expired && session->exchanges.empty() ? secure_.erase(session) : std::next(session);
  }
}

}  // namespace mote::matter
