#include "server/server.hpp"

#include "server/session.hpp"
#include "wire/setup_code.hpp"

namespace mote::homekit {

Server::Server(Surroundings& outside, Records saved, std::string name)
    : surroundings(outside),
      records(std::move(saved)),
      bridge(records, std::move(name),
             {[this](Address address, const void* origin) {
                for (Session* session : sessions) session->notice(address, session == origin);
              },
              [this](const std::string& which) { identify(which); }}) {}

void Server::identify(const std::string& name) {
  // Anybody may ask before there is a pairing, and must not flood the log.
  if (!is_paired() && surroundings.now() < next_identification_) return;
  next_identification_ = surroundings.now() + std::chrono::seconds(1);
  surroundings.log("a controller asks which one is " + name);
}

bool Server::has_subscribers() const {
  return std::ranges::any_of(sessions, [](const Session* each) { return !each->subscriptions.empty(); });
}

std::vector<std::string> Server::announcement() const {
  return {concat("c#=", records.configuration),
          "ff=0",
          "id=" + records.identity.id,
          concat("md=", model_name),
          "pv=1.1",
          "s#=1",
          is_paired() ? "sf=0" : "sf=1",
          concat("ci=", bridge_category),
          "sh=" + setup_hash(records.setup_id, records.identity.id)};
}

void Server::follow_pairings() {
  if (std::ranges::none_of(records.pairings, [](const auto& entry) { return entry.second.is_administrator; })) {
    records.pairings.clear();
    bridge.forget("");
  }
  for (Session* session : sessions) {
    if (session->is_verified() && !records.pairings.contains(session->controller())) session->end();
  }
  surroundings.announce();
}

void Server::reset() {
  records.identity = Identity::generate();
  records.pairings.clear();
  records.failed_attempts = 0;
  bridge.rebuild();
  for (Session* session : sessions) session->end();
  follow_pairings();
}

}  // namespace mote::homekit
