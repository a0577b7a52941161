// The requests that read and write accessories.
#include "model/documents.hpp"
#include "server/resources.hpp"

namespace mote::homekit {
namespace {

/// A callback may wait for the network, or for the end of `main`, and a controller does not wait long.
constexpr Duration longest_wait = std::chrono::seconds(1);

/// Statuses are told only if one is a failure, and then for all.
bool add_statuses(std::vector<JsonObject>& entries, const std::vector<Status>& statuses) {
  if (std::ranges::all_of(statuses, [](Status each) { return each == Status::success; })) return false;
  for (std::size_t index = 0; index < entries.size(); ++index)
    entries[index].add_number("status", static_cast<int>(statuses[index]));
  return true;
}

/// A write whose programs have yet to deal with it.
struct Delivery {
  void answer(Session& session) {
    if (std::exchange(is_answered, true)) return;
    session.respond(add_statuses(entries, statuses) ? Response{http_status::multi_status, characteristics_json(entries)}
                                                    : Response{http_status::no_content});
  }

  std::vector<JsonObject> entries;
  std::vector<Status> statuses;
  std::size_t pending = 0;
  bool is_answered = false;
};

Status apply(Session& session, const WriteRequest::Item& item) {
  Bridge& bridge = session.server.bridge;
  const Characteristic* target = bridge.find(item.address);
  if (target == nullptr) return Status::absent;
  if (!item.value && !item.wants_events) return Status::invalid;
  if (item.wants_events && !target->trait->is(Trait::notifies)) return Status::no_events;
  const Status status = item.value ? bridge.write(item.address, *item.value, &session) : Status::success;
  if (status != Status::success || !item.wants_events) return status;
  // What has changed before now is no event.
  bridge.read(item.address);
  *item.wants_events ? void(session.subscriptions.insert(item.address))
                     : void(session.subscriptions.erase(item.address));
  return status;
}

/// A preparation serves one timed write.
bool is_in_time(Session& session, std::uint64_t transaction) {
  const auto prepared = std::exchange(session.prepared, std::nullopt);
  return prepared && prepared->first == transaction && session.server.surroundings.now() <= prepared->second;
}

}  // namespace

void identify_bridge(Session& session, const Request& /*request*/) {
  if (session.server.is_paired())
    return session.respond({http_status::bad_request, status_json(Status::insufficient_privileges)});
  session.server.bridge.write({Bridge::own_id, Bridge::identify_instance}, true, &session);
  session.respond({http_status::no_content});
}

void list_accessories(Session& session, const Request& /*request*/) {
  session.server.bridge.sample();
  session.respond({http_status::ok, accessories_json(session.server.bridge, Values::all)});
}

void read_characteristics(Session& session, const Request& request) {
  const ReadRequest wanted = ReadRequest::parse(request.query);
  Bridge& bridge = session.server.bridge;
  std::vector<JsonObject> entries;
  std::vector<Status> statuses;
  for (const Address address : wanted.addresses) {
    JsonObject& entry = entries.emplace_back(entry_for(address));
    if (statuses.emplace_back(bridge.read(address)) != Status::success) continue;
    const Characteristic& found = *bridge.find(address);
    add_details(entry.add("value", value_json(found)), *found.trait, wanted.details);
    if (wanted.asks_for_events) entry.add("ev", session.subscriptions.contains(address) ? "true" : "false");
  }
  const int status = add_statuses(entries, statuses) ? http_status::multi_status : http_status::ok;
  session.respond({status, characteristics_json(entries)});
}

void write_characteristics(Session& session, const Request& request) {
  const WriteRequest wanted = WriteRequest::parse(request.body);
  const bool is_allowed = !wanted.transaction || is_in_time(session, *wanted.transaction);
  const auto delivery = std::make_shared<Delivery>();
  std::vector<std::size_t> written;
  for (const WriteRequest::Item& item : wanted.items) {
    const Status status = is_allowed ? apply(session, item) : Status::invalid;
    if (status == Status::success && item.value) written.push_back(delivery->statuses.size());
    delivery->entries.push_back(entry_for(item.address));
    delivery->statuses.push_back(status);
  }
  if ((delivery->pending = written.size()) == 0) return delivery->answer(session);

  session.respond_by(session.server.surroundings.now() + longest_wait,
                     [delivery](Session& same) { delivery->answer(same); });
  for (const std::size_t index : written) {
    const auto done = [delivery, index, asker = session.weak_from_this()](bool has_succeeded) {
      if (!has_succeeded) delivery->statuses[index] = Status::unreachable;
      if (const auto same = asker.lock(); --delivery->pending == 0 && same) delivery->answer(*same);
    };
    session.server.bridge.report(wanted.items[index].address, *wanted.items[index].value, done);
  }
}

void prepare_write(Session& session, const Request& request) {
  const PrepareRequest wanted = PrepareRequest::parse(request.body);
  session.prepared.emplace(wanted.transaction, session.server.surroundings.now() + wanted.lifetime);
  session.respond({http_status::ok, status_json(Status::success)});
}

}  // namespace mote::homekit
