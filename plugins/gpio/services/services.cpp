#include "services/services.hpp"

namespace mote::gpio {

Services::Services(Board& shared)
    : board(shared),
      delivery_(board.host, [this] { deliver(); }),
      pins_(pins_table(*this)),
      serial_(serial_table(*this)),
      buses_(buses_table(*this)) {
  board.host.offer_service(MOTE_PINS_SERVICE, MOTE_PINS_VERSION, &pins_);
  board.host.offer_service(MOTE_SERIAL_SERVICE, MOTE_SERIAL_VERSION, &serial_);
  board.host.offer_service(MOTE_BUSES_SERVICE, MOTE_BUSES_VERSION, &buses_);
}

Services::~Services() {
  while (!claims_.empty()) end(claims_.begin()->first);
}

mote_id Services::add(const char* pack, const std::function<void(mote_id, Claim&)>& fill) {
  const mote_id id = ++last_id_;
  if (board.host.guard([&] { fill(id, claims_[id] = {{concat("the pack '", pack, "'")}}); })) return id;
  end(id);
  return 0;
}

void Services::end(mote_id id) {
  const auto claim = claims_.find(id);
  if (claim == claims_.end()) return;
  claim->second.port.reset();
  board.host.guard([&] { board.release_all(claim->second.owner); });
  claims_.erase(claim);
}

void Services::notify(mote_id id, std::function<void()> action) {
  if (notices_.empty()) delivery_.start(board.host.now(), {}, MOTE_KEEP_ALIVE);
  notices_.emplace_back(id, std::move(action));
}

void Services::deliver() {
  for (const auto& [id, action] : std::exchange(notices_, {})) {
    if (claims_.contains(id)) action();
  }
}

}  // namespace mote::gpio
