#include "model/node.hpp"

#include <bit>
#include <cmath>
#include <set>

namespace mote::matter {
namespace {

constexpr std::size_t most_events = 256;

bool is_signed(Type type) { return (type >= Type::s16 && type <= Type::s64) || type == Type::energy; }

/// Where null is a value, it takes the type's last number, or its first if that is negative.
std::pair<std::int64_t, std::int64_t> range_of(const Attribute& attribute) {
  constexpr std::int64_t large = std::int64_t{1} << 62;
  constexpr std::array<std::int64_t, 11> highest{1,         UINT8_MAX, UINT16_MAX, UINT32_MAX, large, UINT8_MAX,
                                                 INT16_MAX, INT32_MAX, large,      0,          large};
  const std::int64_t top = highest.at(static_cast<std::size_t>(attribute.type));
  const int reserved = (attribute.flags & Attribute::nullable) != 0 ? 1 : 0;
  const auto [least, most] =
      is_signed(attribute.type) ? std::pair(-top - 1 + reserved, top) : std::pair(std::int64_t{0}, top - reserved);
  return {std::max(least, attribute.least), std::min(most, attribute.most)};
}

std::string key_of(const Cluster& cluster, Id attribute) {
  return concat("attribute ", cluster.endpoint.number, " ", cluster.id, " ", attribute);
}

bool is_subject(const Subject& subject, std::uint64_t wanted) {
  if (!is_tag_subject(wanted)) return wanted == subject.node;
  const auto tag = static_cast<std::uint32_t>(wanted);
  return std::ranges::any_of(subject.tags, [tag](std::uint32_t own) { return own >> 16 == tag >> 16 && own >= tag; });
}

/// Core, 6.6.5.2. The entry is as Access Control has it.
bool grants(const Value& entry, const Subject& subject, Privilege privilege, EndpointNumber number, Id cluster,
            const Endpoint* endpoint) {
  constexpr std::uint64_t by_certificate = 2;
  const auto is_target = [&](const Value& target) {
    return (!target[0] || target[0].bits == cluster) && (!target[1] || target[1].bits == number) &&
           (!target[2] || (endpoint != nullptr && endpoint->has_type(static_cast<Id>(target[2].bits))));
  };
  const auto& subjects = entry[3].members;
  const auto& targets = entry[4].members;
  return entry[1].bits >= static_cast<std::uint64_t>(privilege) && entry[2].bits == by_certificate &&
         (subjects.empty() ||
          std::ranges::any_of(subjects, [&](const Value& each) { return is_subject(subject, each.bits); })) &&
         (targets.empty() || std::ranges::any_of(targets, is_target));
}

}  // namespace

Value Attribute::from_number(double number) const {
  const bool may_be_null = (flags & nullable) != 0;
  if (type == Type::real)
    return std::abs(number) <= std::numeric_limits<float>::max() ? real(static_cast<float>(number)) : null();
  if (type == Type::boolean) return number != 0;
  const auto [low, high] = range_of(*this);
  const double nearest = std::isnan(number)
                             ? static_cast<double>(low)
                             : std::clamp(std::round(number), static_cast<double>(low), static_cast<double>(high));
  if (may_be_null && nearest != std::round(number)) return null();
  const auto whole = static_cast<std::int64_t>(nearest);
  if (type == Type::energy) return structure({{0, integer(whole)}});
  return is_signed(type) ? integer(whole) : whole;
}

double Attribute::number() const {
  const Value& scalar = type == Type::energy ? value[0] : value;
  if (scalar.kind == Value::Kind::real) return std::bit_cast<float>(static_cast<std::uint32_t>(scalar.bits));
  return static_cast<double>(static_cast<std::int64_t>(scalar.bits));
}

Value Attribute::checked(const Value& written) const {
  if (written.is_null() && (flags & nullable) != 0) return null();
  if (type == Type::boolean) return written.as_bool();
  if (type == Type::u64) return written.as();
  if (type != Type::text) return written.as_integer(range_of(*this).first, range_of(*this).second);
  if (std::cmp_less(written.as_text(static_cast<std::size_t>(most)).size(), least)) throw OutOfRange("it is too short");
  return text(written.data);
}

Cluster::Cluster(Endpoint& owner, Id number, std::uint16_t revision, std::uint32_t feature_bits)
    : endpoint(owner), id(number), features(feature_bits) {
  const auto key = [](const auto& entry) { return entry.first; };
  add_constant(global::revision, revision);
  add_constant(global::feature_map, features);
  add_computed(global::attribute_list, [this, key](const Subject& /*subject*/) { return array_of(attributes, key); });
  add_computed(global::accepted_commands, [this, key](const Subject& /*subject*/) { return array_of(commands, key); });
  add_computed(global::generated_commands, [this](const Subject& /*subject*/) {
    std::set<std::optional<Id>> responses;
    for (const auto& entry : commands) responses.insert(entry.second.response);
    return array_of(responses, std::identity());
  });
}

Attribute& Cluster::add(Id attribute, Attribute added) {
  Attribute& result = attributes[attribute] = std::move(added);
  touch(attribute);
  if (attributes.contains(global::attribute_list)) touch(global::attribute_list);
  return result;
}

Attribute* Cluster::find(Id attribute) {
  const auto found = attributes.find(attribute);
  return found != attributes.end() ? &found->second : nullptr;
}

bool Cluster::set(Id attribute, Value value) {
  Value& present = attributes.at(attribute).value;
  if (present.equals(value)) return false;
  present = std::move(value);
  touch(attribute);
  return true;
}

int Cluster::get(Id attribute) const {
  const auto found = attributes.find(attribute);
  return found != attributes.end() ? static_cast<int>(found->second.value.bits) : 0;
}

void Cluster::touch(Id attribute) {
  if (!endpoint.is_published || !attributes.contains(attribute)) return;
  ++version;
  changed_at = attributes.at(attribute).changed_at = endpoint.node.note_change();
}

void Cluster::write(Id attribute, const Subject& subject, const Value& written, bool appends) {
  Attribute& target = attributes.at(attribute);
  if (target.write) return target.write(subject, written, appends), touch(attribute);
  if (appends) throw Malformed("it is no list");
  if (!set(attribute, target.checked(written))) return;
  if ((target.flags & Attribute::stored) != 0) endpoint.node.store.touch();
  keep(attribute);
  behaviour->changed(attribute);
}

void Cluster::keep(Id attribute) {
  const Attribute* kept = find(attribute);
  if (kept == nullptr || (kept->flags & Attribute::stored) == 0) return;
  endpoint.node.store.values[key_of(*this, attribute)] = kept->value;
  endpoint.node.store.touch_lightly();
}

void Cluster::emit(Id event, Value fields, FabricIndex only_for) {
  Node& node = endpoint.node;
  if (!endpoint.is_published) return;
  if (node.events.size() == most_events) node.events.pop_front();
  node.events.push_back(
      {node.next_event++, endpoint.number, id, event, node.platform.wall_clock(), std::move(fields), only_for});
  node.note_change();
}

Endpoint::Endpoint(Node& owner, EndpointNumber endpoint_number) : node(owner), number(endpoint_number) {
  Cluster& own = add(cluster::descriptor, 2);
  own.add_computed(descriptor::device_types, [this](const Subject& /*subject*/) {
    return array_of(types, [](const auto& type) { return structure({{0, type.first}, {1, type.second}}); });
  });
  own.add_computed(descriptor::servers, [this](const Subject& /*subject*/) {
    return array_of(clusters, [](const auto& entry) { return entry.first; });
  });
  own.add_constant(descriptor::clients, array());
  own.add_computed(descriptor::parts, [this](const Subject& /*subject*/) {
    return array_of(node.endpoints, [this](const auto& entry) {
      const bool is_part = number == 0
                               ? entry.first != 0
                               : has_type(device_type::aggregator) && entry.second->has_type(device_type::bridged_node);
      return is_part ? Value(entry.first) : Value();
    });
  });
}

Cluster& Endpoint::add(Id id, std::uint16_t revision, std::uint32_t features) {
  Cluster& added = clusters.try_emplace(id, *this, id, revision, features).first->second;
  if (is_published) clusters.at(cluster::descriptor).touch(descriptor::servers);
  return added;
}

void Endpoint::add_type(Id type, std::uint16_t revision) {
  if (has_type(type)) return;
  types.emplace_back(type, revision);
  clusters.at(cluster::descriptor).touch(descriptor::device_types);
  if (is_published) node.touch(cluster::descriptor, descriptor::parts);
}

Cluster* Endpoint::find(Id id) {
  const auto found = clusters.find(id);
  return found != clusters.end() ? &found->second : nullptr;
}

bool Endpoint::has_type(Id type) const {
  return std::ranges::any_of(types, [type](const auto& each) { return each.first == type; });
}

void Endpoint::announce(Id cluster, Id command) const {
  if (on_command) on_command(cluster, command);
}

void Node::publish(const std::shared_ptr<Endpoint>& endpoint) {
  endpoint->is_published = true;
  const bool is_new = endpoints.insert_or_assign(endpoint->number, endpoint).second;
  for (auto& [id, cluster] : endpoint->clusters) {
    for (auto& [attribute_id, attribute] : cluster.attributes) {
      const auto kept = (attribute.flags & Attribute::stored) != 0 ? store.values.find(key_of(cluster, attribute_id))
                                                                   : store.values.end();
      if (kept != store.values.end()) attribute.value = kept->second;
      cluster.touch(attribute_id);
    }
  }
  // A program's restart is no power cut.
  for (auto& entry : endpoint->clusters) is_new ? entry.second.behaviour->start() : void();
  touch(cluster::descriptor, descriptor::parts);
}

void Node::withdraw(EndpointNumber number) {
  if (endpoints.erase(number) > 0) touch(cluster::descriptor, descriptor::parts);
}

Endpoint* Node::find(EndpointNumber number) {
  const auto found = endpoints.find(number);
  return found != endpoints.end() ? found->second.get() : nullptr;
}

Cluster* Node::find(EndpointNumber number, Id cluster) {
  Endpoint* endpoint = find(number);
  return endpoint != nullptr ? endpoint->find(cluster) : nullptr;
}

Cluster& Node::at(EndpointNumber number, Id cluster) {
  if (Cluster* found = find(number, cluster)) return *found;
  throw Refusal(find(number) != nullptr ? Status::unsupported_cluster : Status::unsupported_endpoint);
}

void Node::touch(Id cluster, Id attribute) {
  for (const auto& [number, endpoint] : endpoints) {
    const bool has_no_parts =
        cluster == cluster::descriptor && number != 0 && !endpoint->has_type(device_type::aggregator);
    if (Cluster* found = endpoint->find(cluster); found != nullptr && !has_no_parts) found->touch(attribute);
  }
}

bool Node::allows(const Subject& subject, Privilege privilege, EndpointNumber number, Id cluster) {
  if (subject.proof == Subject::Proof::passcode) return true;
  const Fabric* fabric = store.find(subject.fabric);
  return fabric != nullptr && std::ranges::any_of(fabric->tables[Fabric::access_entries], [&](const Value& entry) {
           return grants(entry, subject, privilege, number, cluster, find(number));
         });
}

std::uint64_t Node::note_change() {
  if (on_change) on_change();
  return ++changes;
}

}  // namespace mote::matter
