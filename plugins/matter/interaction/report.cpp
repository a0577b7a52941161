#include "interaction/report.hpp"

namespace mote::matter {
namespace {

constexpr std::size_t most_paths = 128;
/// For the reports of one message, beside its other members.
constexpr std::size_t room = largest_payload - 24;

std::vector<Path> paths_of(const Value& paths, int first_tag) {
  if (paths.items().size() > most_paths) throw Refusal(Status::paths_exhausted);
  std::vector<Path> result;
  for (const Value& path : paths.items())
    result.push_back({path[first_tag].optional<EndpointNumber>(), path[first_tag + 1].optional<Id>(),
                      path[first_tag + 2].optional<Id>()});
  return result;
}

/// Leaves out other fabrics' entries, or what is sensitive in them.
void filter(Value& entries, FabricIndex own, bool is_filtered, std::uint32_t sensitive) {
  if (is_filtered) std::erase_if(entries.members, [own](const Value& entry) { return entry[fabric_tag].bits != own; });
  for (Value& entry : entries.members) {
    if (entry[fabric_tag].bits != own)
      std::erase_if(entry.members,
                    [sensitive](const Value& member) { return member.tag < 32 && (sensitive >> member.tag & 1) != 0; });
  }
}

}  // namespace

Query Query::of(const Value& request, bool subscribes) {
  const int first = subscribes ? 3 : 0;
  const int rest = subscribes ? 7 : 3;
  Query query{paths_of(request[first], 2), paths_of(request[first + 1], 1), request[rest].as_bool()};
  for (const Path& path : query.attributes) {
    if (!path.cluster && path.member && *path.member < global::generated_commands)
      throw Refusal(Status::invalid_action);
  }
  if (query.attributes.empty() && query.events.empty()) throw Refusal(Status::invalid_action);
  for (const Value& each : request[first + 2].items()) query.first_event = each[1].as();
  for (const Value& each : request[rest + 1].items())
    query.versions[{each[0][1].as<EndpointNumber>(), each[0][2].as<Id>()}] = each[1].as<std::uint32_t>();
  return query;
}

Cluster* Report::next_cluster(const Path& path) {
  for (auto endpoint = node_.endpoints.lower_bound(std::max(place_.first, path.endpoint.value_or(0)));
       endpoint != node_.endpoints.end(); ++endpoint) {
    if (path.endpoint.value_or(endpoint->first) != endpoint->first) break;
    for (auto& [id, cluster] : endpoint->second->clusters) {
      if (std::pair<EndpointNumber, std::uint64_t>(endpoint->first, id) < place_ || path.cluster.value_or(id) != id ||
          cluster.changed_at <= query_.known_changes.value_or(0))
        continue;
      place_ = {endpoint->first, std::uint64_t{id} + 1};
      return &cluster;
    }
  }
  return nullptr;
}

/// For a concrete path that leads to nothing. One without any access does not learn what is there.
void Report::add_status(const Path& path) {
  const EndpointNumber endpoint = path.endpoint.value_or(0);
  const Id cluster = path.cluster.value_or(0);
  const Id id = path.member.value_or(0);
  try {
    if (!node_.allows(subject_, Privilege::view, endpoint, cluster)) throw Refusal(Status::unsupported_access);
    const Attribute* attribute = node_.at(endpoint, cluster).find(id);
    if (attribute == nullptr) throw Refusal(Status::unsupported_attribute);
    if (!node_.allows(subject_, attribute->to_read, endpoint, cluster)) throw Refusal(Status::unsupported_access);
  } catch (const Refusal& refusal) {
    attributes_.push_back(
        structure({{0, structure({{0, attribute_path(endpoint, cluster, id)}, {1, status_of(refusal)}})}}));
  }
}

void Report::add_data(Cluster& cluster, Id id, const Attribute& attribute) {
  const EndpointNumber endpoint = cluster.endpoint.number;
  if (attribute.changed_at <= query_.known_changes.value_or(0) ||
      !node_.allows(subject_, attribute.to_read, endpoint, cluster.id))
    return;
  has_data_ = true;
  if (const auto known = query_.versions.find({endpoint, cluster.id});
      known != query_.versions.end() && known->second == cluster.version)
    return;
  Value value = attribute.compute ? attribute.compute(subject_) : attribute.value;
  if ((attribute.flags & Attribute::by_fabric) != 0)
    filter(value, subject_.fabric, query_.is_filtered_by_fabric, attribute.sensitive);
  const auto add = [&](const Value& data, bool appends) {
    attributes_.push_back(structure(
        {{1, structure({{0, cluster.version}, {1, attribute_path(endpoint, cluster.id, id, appends)}, {2, data}})}}));
  };
  add(value, false);
  if (value.kind != Value::Kind::array || attributes_.back().encode().size() <= room) return;
  attributes_.pop_back();
  add(array(), false);
  for (const Value& item : value.members) add(item, true);
}

bool Report::has_attribute() {
  while (attributes_.empty() && path_ < query_.attributes.size()) {
    const Path& path = query_.attributes[path_];
    Cluster* cluster = next_cluster(path);
    if (cluster == nullptr) {
      if (path.is_concrete() && !query_.known_changes) add_status(path);
      ++path_;
      place_ = {};
      continue;
    }
    for (const auto& [id, attribute] : cluster->attributes) {
      if (path.member.value_or(id) == id) add_data(*cluster, id, attribute);
    }
  }
  return !attributes_.empty();
}

bool Report::has_event() {
  if (event_) return true;
  for (auto event = std::ranges::lower_bound(node_.events, query_.first_event, {}, &Event::number);
       event != node_.events.end(); ++event) {
    query_.first_event = event->number + 1;
    const bool is_wanted = std::ranges::any_of(query_.events, [&](const Path& path) {
      return path.endpoint.value_or(event->endpoint) == event->endpoint &&
             path.cluster.value_or(event->cluster) == event->cluster && path.member.value_or(event->id) == event->id;
    });
    const Privilege needed = event->cluster == cluster::access_control ? Privilege::administer : Privilege::view;
    if (!is_wanted || (event->only_for != 0 && event->only_for != subject_.fabric) ||
        !node_.allows(subject_, needed, event->endpoint, event->cluster))
      continue;
    // Those of the node's start are critical, and all others are for information.
    const int priority =
        event->cluster == cluster::basic_information || event->cluster == cluster::general_diagnostics ? 2 : 1;
    event_ = structure({{1, structure({{0, list({{1, event->endpoint}, {2, event->cluster}, {3, event->id}})},
                                       {1, event->number},
                                       {2, priority},
                                       {3, std::max<std::int64_t>(event->time.count() / 1000, 0)},
                                       {7, event->fields}})}});
    return true;
  }
  return false;
}

Value Report::next(std::optional<std::uint32_t> subscription) {
  Value attributes = array();
  Value events = array();
  std::size_t used = 0;
  const auto fits = [&used](const Value& report) {
    return std::exchange(used, used + report.encode().size()) == 0 || used <= room;
  };
  for (; has_attribute() && fits(attributes_.front()); attributes_.pop_front())
    attributes.push(std::move(attributes_.front()));
  for (; !has_attribute() && has_event() && event_ && fits(*event_); event_.reset()) events.push(*event_);
  // The last of a read is not answered, and neither is one that only keeps a subscription alive.
  const bool is_last = is_over();
  const bool is_silent = subscription ? used == 0 && query_.known_changes : is_last;
  return structure({{0, subscription},
                    {1, attributes.members.empty() ? Value() : attributes},
                    {2, events.members.empty() ? Value() : events},
                    {3, is_last ? Value() : true},
                    {4, is_silent ? true : Value()}});
}

}  // namespace mote::matter
