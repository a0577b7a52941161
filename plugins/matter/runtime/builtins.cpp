#include <cmath>

#include "model/catalogue.hpp"
#include "runtime/administration.hpp"
#include "runtime/hub.hpp"

namespace mote::matter {
namespace {

using Int = std::int32_t;

/// The program's own, or else any of the node's but the root.
Endpoint& endpoint_of(Program& program, Int number) {
  const auto wanted = static_cast<EndpointNumber>(number == static_cast<EndpointNumber>(number) ? number : 0);
  if (program.endpoints.contains(wanted)) return *program.endpoints.at(wanted);
  if (Endpoint* other = program.hub.stack.node.find(wanted); other != nullptr && wanted != 0) return *other;
  fail("there is no endpoint ", number, "; matterAdd gives one");
}

Cluster& cluster_of(Program& program, Int number, Int id) {
  if (Cluster* found = endpoint_of(program, number).find(id)) return *found;
  fail("the endpoint ", number, " has no cluster 0x", hex_of(id, 2), "; add it with matterCluster");
}

/// Where a program's number for an attribute leads, and by what its value is multiplied.
struct Target {
  Target(Int cluster, Int attribute) : id(attribute) {
    // The reference's example publishes watts where the standard has the kind of current.
    if (cluster == cluster::power && attribute == power::mode) *this = {power::active, 1000.0};
    // The firmware's ATTR_FAN_PERCENT_CUR is the standard's number for a speed.
    if (cluster == cluster::fan && attribute == 6) id = fan::current;
  }
  Target(Id standard, double factor) : id(standard), scale(factor) {}

  Id id;
  double scale = 1;
};

Attribute& number_attribute(Cluster& cluster, Id id) {
  Attribute* found = cluster.find(id);
  if (found == nullptr) found = add_optional(cluster, id);
  if (found == nullptr)
    fail("the cluster 0x", hex_of(cluster.id, 2), " has no attribute ", id, "; declare it with matterAttr");
  if (found->type > Type::energy)
    fail("the attribute ", id, " of the cluster 0x", hex_of(cluster.id, 2), " is no number that a program can set");
  return *found;
}

void warn_of_failure(Call call, const std::function<void()>& action) {
  attempt(call, 0, [&] { return action(), 0; });
}

Int add(Call call, Program& program, Int type) {
  return attempt(call, -1, [&] {
    if (type <= 0 || type == device_type::root_node) fail(type, " is no device type for an endpoint");
    const EndpointNumber number = program.hub.number_for(program, type);
    Endpoint& endpoint = *(program.endpoints[number] = std::make_shared<Endpoint>(program.hub.stack.node, number));
    add_device_type(endpoint, type);
    endpoint.on_command = [&program, number](Id cluster, Id command) {
      program.hub.deliver(program, number, cluster, command);
    };
    if (program.is_published) program.hub.publish(program);
    return number;
  });
}

Cluster& add_checked(Program& program, Int number, Int id) {
  constexpr std::size_t most_clusters = 32;
  Endpoint& endpoint = endpoint_of(program, number);
  if (Cluster* present = endpoint.find(id)) return *present;
  if (endpoint.clusters.size() >= most_clusters) fail("an endpoint has at most ", most_clusters, " clusters");
  if (id == cluster::bridged_information) fail("matterName adds that cluster");
  return add_cluster(endpoint, id);
}

void declare_cluster(Call call, Program& program, Int number, Int id) {
  warn_of_failure(call, [&] { add_checked(program, number, id); });
}

void declare_attribute(Call call, Program& program, Int number, Int id, Int attribute, Int type) {
  warn_of_failure(call, [&] {
    constexpr std::size_t most_attributes = 64;
    if (type < 0 || type > static_cast<Int>(Type::real)) fail(type, " is none of the types MTR_BOOL to MTR_FLOAT");
    Cluster& cluster = add_checked(program, number, id);
    const Target target(id, attribute);
    if (cluster.find(target.id) == nullptr && add_optional(cluster, target.id) == nullptr) {
      if (cluster.attributes.size() >= most_attributes) fail("a cluster has at most ", most_attributes, " attributes");
      Attribute made{static_cast<Type>(type)};
      made.value = made.from_number(0);
      cluster.add(target.id, std::move(made));
    }
    number_attribute(cluster, target.id).flags |= Attribute::claimed;
  });
}

void publish(Call call, Program& program, Int number, Int id, Int attribute, double value, double scale) {
  warn_of_failure(call, [&] {
    Cluster& cluster = cluster_of(program, number, id);
    const Target target(id, attribute);
    Attribute& found = number_attribute(cluster, target.id);
    // What a program knows at its start wins over what was stored.
    if (!cluster.endpoint.is_published) found.flags &= ~Attribute::stored;
    if (cluster.set_number(target.id, found.type == Type::real ? value : value * scale * target.scale))
      cluster.behaviour->changed(target.id);
    if (found.value.is_null() && !std::isnan(value))
      fail("the value is out of the attribute's range, so controllers see none");
  });
}

void set(Call call, Program& program, Int number, Int id, Int attribute, Int value) {
  publish(call, program, number, id, attribute, value, 1);
}
void set_float(Call call, Program& program, Int number, Int id, Int attribute, float value, Int scale) {
  publish(call, program, number, id, attribute, value, scale);
}

Int get(Program& program, Int number, Int id, Int attribute) {
  try {
    const Target target(id, attribute);
    const Attribute* found = cluster_of(program, number, id).find(target.id);
    return found != nullptr
               ? static_cast<Int>(std::clamp<double>(std::round(found->number() / target.scale), INT32_MIN, INT32_MAX))
               : 0;
  } catch (const Failure&) {
    return 0;
  }
}

void emit(Call call, Program& program, Int number, Int id, Int event, Int first, Int second) {
  enum Press : std::uint8_t { latched, initial, long_press, short_release, long_release, ongoing, complete };
  warn_of_failure(call, [&] {
    Cluster& cluster = cluster_of(program, number, id);
    if (id == cluster::boolean_state) return cluster.emit(event, structure({{0, first != 0}}));
    if (id != cluster::generic_switch)
      return cluster.emit(event,
                          structure({{0, static_cast<std::uint32_t>(first)}, {1, static_cast<std::uint32_t>(second)}}));
    if (event < initial || event > complete) fail("a switch has the events ", Int{initial}, " to ", Int{complete});
    const auto position = static_cast<std::uint8_t>(first);
    cluster.set(1, event == initial || event == long_press || event == ongoing ? position : 0);
    cluster.emit(
        event, structure({{0, position}, {1, event >= ongoing ? Value(static_cast<std::uint8_t>(second)) : Value()}}));
  });
}

void name(Call call, Program& program, Int number, std::string_view label) {
  warn_of_failure(call, [&] {
    Endpoint& endpoint = endpoint_of(program, number);
    const Value shown = text(shortened(program.hub.host.decode_text(label), longest_name));
    if (Cluster* named = endpoint.find(cluster::bridged_information))
      return void(named->set(information::label, shown));
    Cluster& added = endpoint.add(cluster::bridged_information, 4);
    added.add(information::label, {Type::text, shown});
    added.add(information::reachable, {Type::boolean, true});
    added.add_constant(information::unique_id, text(concat(endpoint.node.store.unique_id, "-", number)));
    endpoint.add_type(device_type::bridged_node, 3);
    program.hub.follow_bridged();
  });
}

Int start(Call call, Program& program) {
  return attempt(call, -1, [&] {
    program.hub.go_online();
    program.hub.publish(program);
    return 0;
  });
}

void reset(Program& program) { program.abandon(); }

constexpr auto builtins = std::array{
    function<add>("matterAdd", "deviceType",
                  "Add an endpoint with that type's mandatory clusters. Gives its number, or -1."),
    function<declare_cluster>("matterCluster", "ep, clusterId",
                              "Add a cluster with its mandatory attributes and commands."),
    function<declare_attribute>("matterAttr", "ep, cl, attr, type",
                                "Add an attribute. One of the standard's has the standard's type."),
    function<set>("matterSet", "ep, cl, attr, value", "Publish a value."),
    function<set_float>("matterSetFloat", "ep, cluster, attr, value, scale",
                        "Publish value times scale, rounded; or the value itself if the attribute is a float."),
    function<get>("matterGet", "ep, cl, attr", "An attribute's value, or 0."),
    function<emit>("matterEvent", "ep, cluster, event, p1, p2",
                   "Emit an event. For a switch, p1 is its position and p2 the count of presses."),
    function<name>("matterName", "ep, label", "Name an endpoint, which makes the node a bridge."),
    function<start>("matterStart", "", "Offer the program's endpoints to controllers. Gives 0, or -1."),
    function<reset>(
        "matterReset", "",
        "Begin the program's endpoints afresh. Controllers see that at the next matterStart, and pairings stay."),
    callback<Int, Int, Int>(
        "MatterInvoke", "ep, cluster, cmd",
        "A controller's command has changed an endpoint's attributes. With this, On/Off leaves relay 1 alone."),
};

}  // namespace

BuiltinTable matter_builtins() { return builtins; }

}  // namespace mote::matter
