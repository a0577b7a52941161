#include "server/session.hpp"

#include <array>

#include "crypto/keys.hpp"
#include "model/documents.hpp"
#include "server/resources.hpp"

namespace mote::homekit {
namespace {

/// HAP has events coalesced for at least that long.
constexpr Duration event_interval = std::chrono::seconds(1);
constexpr std::size_t most_unread = 32 << 10;

struct Route {
  View method;
  View path;
  void (*answer)(Session&, const Request&);
  bool is_for_strangers = false;
};

constexpr auto routes = std::to_array<Route>({{"POST", "/pair-setup", set_up_pairing, true},
                                              {"POST", "/pair-verify", verify_pairing, true},
                                              {"POST", "/identify", identify_bridge, true},
                                              {"POST", "/pairings", administer_pairings},
                                              {"GET", "/accessories", list_accessories},
                                              {"GET", "/characteristics", read_characteristics},
                                              {"PUT", "/characteristics", write_characteristics},
                                              {"PUT", "/prepare", prepare_write}});

}  // namespace

Session::Session(Server& owner, std::function<void()> wake) : server(owner), wake_(std::move(wake)) {
  server.sessions.push_back(this);
}

Session::~Session() { server.sessions.remove(this); }

void Session::take(View bytes) {
  received_ += bytes;
  has_unread_ = true;
}

bool Session::wants_input() const { return !has_unread_ || received_.size() + decrypted_.size() < most_unread; }

std::optional<Duration> Session::due() const {
  if (has_ended_) return std::nullopt;
  if (is_answering_) return deadline_ ? std::optional(deadline_->first) : std::nullopt;
  // Nothing more is made for a controller that does not read.
  if (!output.empty()) return std::nullopt;
  if (has_unread_) return Duration();
  return news_.empty() ? std::nullopt : std::optional(next_events_);
}

void Session::advance() {
  const Duration now = server.surroundings.now();
  if (due().value_or(Duration::max()) > now) return;
  if (is_answering_) return guard(std::exchange(deadline_, std::nullopt)->second);
  if (!news_.empty() && next_events_ <= now) send_events();
  if (has_unread_) take_request();
}

void Session::take_request() {
  try {
    if (incoming_) decrypted_ += incoming_->unwrap(received_);
  } catch (const Malformed& failure) {
    server.surroundings.log(concat(failure.what(), "; its connection is closed"));
    return end();
  }
  std::optional<Request> request;
  try {
    // What has come before the keys stays in `received_`, so it never passes for the controller's.
    request = reader_.read(incoming_ ? decrypted_ : received_);
  } catch (const Malformed&) {
    respond({http_status::bad_request});
    return end();
  }
  has_unread_ = request && !(received_.empty() && decrypted_.empty());
  if (!request) return;
  is_answering_ = true;
  owes_last_answer_ = false;
  guard([&](Session& /*self*/) { route(*request); });
}

void Session::route(const Request& request) {
  const auto* found = std::ranges::find_if(
      routes, [&](const Route& each) { return each.path == request.path && each.method == request.method; });
  if (!is_verified() && (found == routes.end() || !found->is_for_strangers))
    return respond({http_status::authorization_required, status_json(Status::unauthorized)});
  if (found != routes.end()) return found->answer(*this, request);
  const bool is_known = std::ranges::count(routes, request.path, &Route::path) > 0;
  respond({is_known ? http_status::method_not_allowed : http_status::not_found, status_json(Status::absent)});
}

void Session::guard(const Continuation& action) {
  try {
    return action(*this);
  } catch (const Malformed&) {
    respond({http_status::bad_request, status_json(Status::invalid)});
  } catch (const std::exception& error) {
    server.surroundings.log(error.what());
    respond({http_status::internal_error, status_json(Status::unreachable)});
  }
  setup.reset();
  verification.reset();
}

void Session::secure(Octets controller, View secret) {
  controller_ = std::move(controller);
  incoming_.emplace(hkdf(secret, "Control-Salt", "Control-Write-Encryption-Key"));
  outgoing_.emplace(hkdf(secret, "Control-Salt", "Control-Read-Encryption-Key"));
}

void Session::end() {
  has_ended_ = true;
  subscriptions.clear();
  setup.reset();
  wake_();
}

void Session::send(View plain) {
  outgoing_ ? output += outgoing_->wrap(plain) : output += plain;
  wake_();
}

void Session::respond(const Response& response) {
  if (!is_over()) send(response.encode());
  is_answering_ = false;
  deadline_.reset();
}

void Session::respond_by(Duration due, Continuation answer) { deadline_.emplace(due, std::move(answer)); }

void Session::compute(std::function<void()> job, Continuation then) {
  const auto thrown = std::make_shared<std::exception_ptr>();
  const auto run = [self = weak_from_this(), job = std::move(job), thrown] {
    try {
      // Those who connect, ask and hang up at once must not pile up work.
      if (!self.expired()) job();
    } catch (...) {
      *thrown = std::current_exception();
    }
  };
  server.surroundings.compute(run, [self = weak_from_this(), then = std::move(then), thrown] {
    const auto session = self.lock();
    if (!session || session->is_over()) return;
    session->guard([&](Session& same) { *thrown ? std::rethrow_exception(*thrown) : then(same); });
  });
}

void Session::save(std::function<void(Session&, bool is_saved)> then) {
  server.surroundings.save(server.records.encode(), [self = weak_from_this(), then = std::move(then)](bool is_saved) {
    const auto session = self.lock();
    if (session && !session->is_over()) session->guard([&](Session& same) { then(same, is_saved); });
  });
}

void Session::notice(Address address, bool is_own_write) {
  if (is_own_write) news_.erase(address);
  if (!is_own_write && subscriptions.contains(address) && news_.insert(address).second && news_.size() == 1) wake_();
}

void Session::send_events() {
  std::vector<JsonObject> entries;
  for (const Address address : std::exchange(news_, {})) {
    const Characteristic* changed = server.bridge.find(address);
    if (changed != nullptr && subscriptions.contains(address))
      entries.push_back(entry_for(address).add("value", value_json(*changed)));
  }
  if (entries.empty()) return;
  send(Response{http_status::ok, characteristics_json(entries)}.encode("EVENT/1.0"));
  next_events_ = server.surroundings.now() + event_interval;
}

}  // namespace mote::homekit
