// The requests that make, prove and administer pairings. A change is on the disk before it is confirmed.
#include "crypto/keys.hpp"
#include "server/resources.hpp"

namespace mote::homekit {
namespace {

constexpr std::size_t most_pairings = 32;
/// A controller that is pairing keeps others out for that long, while its user types the code.
constexpr Duration longest_setup = std::chrono::minutes(1);

namespace method {
enum : std::uint8_t { set_up, set_up_with_certificate, verify, add, remove, list };
}

void refuse(Session& session, std::uint64_t state, PairingError error) {
  session.setup.reset();
  session.respond(Response::of(refusal(state, error)));
}

void begin_setup(Session& session, const Tlv8& request) {
  Server& server = session.server;
  const Duration now = server.surroundings.now();
  if (request.number(item::method) > method::set_up_with_certificate) return refuse(session, 2, PairingError::unknown);
  if (server.is_locked()) return refuse(session, 2, PairingError::max_tries);
  for (Session* other : server.sessions) {
    if (other == &session || !other->setup) continue;
    if (now < other->setup_start + longest_setup) return refuse(session, 2, PairingError::busy);
    other->end();
  }
  session.setup = std::make_shared<PairSetup>();
  session.setup_start = now;
  const auto reply = std::make_shared<Tlv8>();
  session.compute([setup = session.setup, code = server.code, reply] { *reply = setup->begin(code); },
                  [reply](Session& same) { same.respond(Response::of(*reply)); });
}

void count_wrong_code(Session& session) {
  Server& server = session.server;
  ++server.records.failed_attempts;
  server.surroundings.log("a controller has tried a wrong code");
  server.surroundings.announce();
  session.save([](Session& same, bool /*is_saved*/) { refuse(same, 4, PairingError::authentication); });
}

void check_code(Session& session, const Tlv8& request) {
  const auto reply = std::make_shared<std::optional<Tlv8>>();
  session.compute([setup = session.setup, request, reply] { *reply = setup->check_code(request); },
                  [reply](Session& same) { *reply ? same.respond(Response::of(**reply)) : count_wrong_code(same); });
}

/// Saves a controller's new pairing, or takes it back. That must happen even if the session goes meanwhile.
void admit(Session& session, const Octets& controller, const Pairing& pairing, const Tlv8& reply) {
  Server& server = session.server;
  server.records.pairings[controller] = pairing;
  server.surroundings.save(
      server.records.encode(), [&server, asker = session.weak_from_this(), controller, reply](bool is_saved) {
        if (!is_saved) server.records.pairings.erase(controller);
        if (is_saved) server.surroundings.log("a controller has paired");
        server.follow_pairings();
        if (const auto same = asker.lock())
          same->respond(Response::of(is_saved ? reply : refusal(reply.number(item::state), PairingError::unknown)));
      });
}

void finish_setup(Session& session, const Tlv8& request) {
  Records& records = session.server.records;
  const auto outcome = std::exchange(session.setup, nullptr)->exchange_keys(request, records.identity);
  if (!outcome) return refuse(session, 6, PairingError::authentication);
  records.failed_attempts = 0;
  admit(session, outcome->controller, {outcome->public_key, true}, outcome->reply);
}

void begin_verification(Session& session, const Tlv8& request) {
  session.verification = std::make_shared<PairVerify>();
  const auto reply = std::make_shared<Tlv8>();
  session.compute([exchange = session.verification, request, own = session.server.records.identity,
                   reply] { *reply = exchange->begin(request, own); },
                  [reply](Session& same) { same.respond(Response::of(*reply)); });
}

void finish_verification(Session& session, const Tlv8& request) {
  const auto exchange = std::exchange(session.verification, nullptr);
  const auto pairings = std::make_shared<const std::map<Octets, Pairing>>(session.server.records.pairings);
  const auto controller = std::make_shared<std::optional<Octets>>();
  const auto conclude = [exchange, pairings, controller](Session& same) {
    // It may have been removed while its signature was checked.
    const auto& current = same.server.records.pairings;
    const auto found = *controller ? current.find(**controller) : current.end();
    if (found == current.end() || found->second.public_key != pairings->at(found->first).public_key)
      return refuse(same, 4, PairingError::authentication);
    same.respond(Response::of(message(4)));
    same.secure(found->first, exchange->secret());
  };
  session.compute([exchange, request, pairings, controller] { *controller = exchange->identify(request, *pairings); },
                  conclude);
}

/// For a change that takes rights away. It holds even if it cannot be saved, and the controller is told of that.
void confirm_change(Session& session) {
  session.promise_answer();
  session.server.follow_pairings();
  session.save([](Session& same, bool is_saved) {
    same.respond(Response::of(is_saved ? message(2) : refusal(2, PairingError::unknown)));
  });
}

void add_pairing(Session& session, const Tlv8& request) {
  auto& pairings = session.server.records.pairings;
  const Octets& controller = identifier_in(request);
  const Pairing wanted{request.bytes(item::public_key, key_size), (request.number(item::permissions) & 1) != 0};
  const auto found = pairings.find(controller);
  if (found == pairings.end())
    return pairings.size() < most_pairings ? admit(session, controller, wanted, message(2))
                                           : refuse(session, 2, PairingError::max_peers);
  if (found->second.public_key != wanted.public_key) return refuse(session, 2, PairingError::unknown);
  found->second = wanted;
  confirm_change(session);
}

void remove_pairing(Session& session, const Tlv8& request) {
  if (session.server.records.pairings.erase(identifier_in(request)) > 0)
    session.server.surroundings.log("a controller has been removed");
  confirm_change(session);
}

void list_pairings(Session& session) {
  Tlv8 reply = message(2);
  bool is_first = true;
  for (const auto& [controller, each] : session.server.records.pairings) {
    if (!std::exchange(is_first, false)) reply.add_separator();
    reply.add(item::identifier, controller).add(item::public_key, each.public_key);
    reply.add_number(item::permissions, each.is_administrator ? 1 : 0);
  }
  session.respond(Response::of(reply));
}

}  // namespace

void set_up_pairing(Session& session, const Request& request) {
  const Tlv8 items = Tlv8::parse(request.body);
  const std::uint64_t state = items.number(item::state);
  if (session.server.is_paired()) return refuse(session, state + 1, PairingError::unavailable);
  if (state == 1) return begin_setup(session, items);
  if (!session.setup || state != (session.setup->has_agreed() ? 5 : 3))
    return refuse(session, state + 1, PairingError::unknown);
  state == 3 ? check_code(session, items) : finish_setup(session, items);
}

void verify_pairing(Session& session, const Request& request) {
  const Tlv8 items = Tlv8::parse(request.body);
  const std::uint64_t state = items.number(item::state);
  if (state == 1 && !session.is_verified()) return begin_verification(session, items);
  state == 3 && session.verification ? finish_verification(session, items)
                                     : refuse(session, state + 1, PairingError::unknown);
}

void administer_pairings(Session& session, const Request& request) {
  const Tlv8 items = Tlv8::parse(request.body);
  if (items.number(item::state) != 1) return refuse(session, 2, PairingError::unknown);
  if (!session.server.records.pairings.at(session.controller()).is_administrator)
    return refuse(session, 2, PairingError::authentication);
  switch (items.number(item::method)) {
    case method::add: return add_pairing(session, items);
    case method::remove: return remove_pairing(session, items);
    case method::list: return list_pairings(session);
    default: return refuse(session, 2, PairingError::unknown);
  }
}

}  // namespace mote::homekit
