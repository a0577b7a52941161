// What a node says of itself, and who may use it (Core, 9.10, 11.1, 11.9 and 11.12).
#include "clusters/root.hpp"

#include "clusters/groups.hpp"
#include "security/handshakes.hpp"

namespace mote::matter {
namespace {

constexpr std::size_t most_entries = 16;
constexpr std::size_t most_subjects = 8;
constexpr std::size_t most_targets = 8;

enum Change : std::uint8_t { changed, added, removed };

void add_basic_information(const Root& root) {
  constexpr std::size_t longest_name = 32;
  constexpr int least_of_each = 3;  // sessions and subscriptions, for each fabric
  const Product& product = root.product;
  Cluster& target = root.endpoint.add(cluster::basic_information, 4);
  for (const Member& fact :
       std::initializer_list<Member>{{0, data_model_revision},
                                     {1, text("mote")},
                                     {2, product.attestation.vendor},
                                     {3, text(product.name)},
                                     {4, product.attestation.product},
                                     {7, 0},
                                     {8, text("Linux")},
                                     {9, 1},
                                     {10, text(product.version)},
                                     {information::unique_id, text(root.endpoint.node.store.unique_id)},
                                     {0x13, structure({{0, least_of_each}, {1, least_of_each}})},
                                     {0x15, specification_version},
                                     {0x16, 1}})
    target.add_constant(fact.tag, fact.value);
  target.add(information::label, {Type::text, text(""), Attribute::stored, Privilege::manage, 0, longest_name});
  target.add(information::location, {Type::text, text("XX"), Attribute::stored, Privilege::administer, 2, 2});
}

void add_network_commissioning(const Root& root) {
  constexpr std::uint32_t ethernet = 4;
  Cluster& target = root.endpoint.add(cluster::network_commissioning, 2, ethernet);
  const Value interfaces = root.endpoint.node.platform.interfaces();
  const Value name = bytes(interfaces.members.empty() ? "none" : interfaces.members[0][0].data);
  for (const Member& fact : std::initializer_list<Member>{
           {0, 1}, {1, array({structure({{0, name}, {1, true}})})}, {5, 0}, {6, name}, {7, null()}})
    target.add_constant(fact.tag, fact.value, Privilege::administer);
  target.add(4, {.type = Type::boolean, .value = true, .to_write = Privilege::administer}).write =
      [](const Subject& /*subject*/, const Value& is_enabled, bool /*appends*/) {
        if (!is_enabled.as_bool()) throw Refusal(Status::invalid_action);
      };
}

void add_diagnostics(const Root& root) {
  using std::chrono::duration_cast;
  enum Diagnosing : std::uint8_t { test_event, time_snapshot, snapshot_response };
  Node& node = root.endpoint.node;
  Cluster& target = root.endpoint.add(cluster::general_diagnostics, 2);
  const auto uptime = [&node, start = node.platform.now()] {
    return duration_cast<std::chrono::milliseconds>(node.platform.now() - start).count();
  };
  target.add_computed(0, [&node](const Subject& /*subject*/) { return node.platform.interfaces(); });
  target.add_constant(1, std::min<std::uint32_t>(node.store.boots, UINT16_MAX));
  target.add_computed(2, [uptime](const Subject& /*subject*/) { return uptime() / 1000; });
  target.add_constant(8, false);
  // No key enables tests.
  add_action(
      target, test_event, [](const Value& /*fields*/) { throw Refusal(Status::constraint_error); }, Privilege::manage);
  target.commands[time_snapshot] = {
      [&node, uptime](const Value& /*fields*/, Subject& /*subject*/, Session* /*session*/) {
        return structure({{0, uptime()},
                          {1, std::max<std::int64_t>(
                                  duration_cast<std::chrono::milliseconds>(node.platform.wall_clock()).count(), 0)}});
      },
      Privilege::operate, snapshot_response};
}

Value checked_target(const Value& target) {
  if ((!target[0] && !target[1] && !target[2]) || (target[1] && target[2])) throw Refusal(Status::constraint_error);
  return structure({{0, or_null(target[0].optional<Id>())},
                    {1, or_null(target[1].optional<EndpointNumber>())},
                    {2, or_null(target[2].optional<Id>())}});
}

Value checked_entry(const Value& entry) {
  constexpr std::uint64_t by_group = 3;
  const std::uint64_t mode = entry[2].as(2, by_group);
  const Value subjects = array_of(entry[3].items(), [mode](const Value& subject) {
    if (mode != by_group && !is_operational_node(subject.as()) && !is_tag_subject(subject.as()))
      throw Refusal(Status::constraint_error);
    return mode == by_group ? subject.as(1, UINT16_MAX) : subject.as();
  });
  const Value targets = array_of(entry[4].items(), checked_target);
  if (subjects.members.size() > most_subjects || targets.members.size() > most_targets)
    throw Refusal(Status::resource_exhausted);
  const auto highest = static_cast<std::uint64_t>(mode == by_group ? Privilege::manage : Privilege::administer);
  return structure({{1, entry[1].as(1, highest)},
                    {2, mode},
                    {3, subjects.members.empty() ? null() : subjects},
                    {4, targets.members.empty() ? null() : targets}});
}

void emit_change(Endpoint& root, const Subject& by, Change change, Value entry) {
  const bool has_node = by.proof == Subject::Proof::certificate;
  root.clusters.at(cluster::access_control)
      .emit(0,
            structure({{1, has_node ? by.node : null()},
                       {2, has_node ? null() : 0},
                       {3, change},
                       {4, entry.add(fabric_tag, by.fabric)},
                       {fabric_tag, by.fabric}}),
            by.fabric);
}

}  // namespace

void add_information(const Root& root) {
  add_basic_information(root);
  add_network_commissioning(root);
  add_diagnostics(root);
}

void add_access_control(const Root& root) {
  Endpoint& endpoint = root.endpoint;
  Cluster& target = endpoint.add(cluster::access_control, 2);
  Attribute& entries =
      add_list_by_fabric(target, 0, [](const Fabric& fabric) { return fabric.tables[Fabric::access_entries]; });
  entries.to_read = entries.to_write = Privilege::administer;
  entries.sensitive = UINT32_MAX;
  entries.write = [&endpoint](const Subject& subject, const Value& written, bool appends) {
    const auto before = write_table(endpoint.node.store, subject, Fabric::access_entries, written, appends,
                                    most_entries, checked_entry);
    const auto& after = endpoint.node.store.fabrics.at(subject.fabric).tables[Fabric::access_entries];
    for (std::size_t index = 0; index < std::max(before.size(), after.size()); ++index) {
      if (index >= after.size()) {
        emit_change(endpoint, subject, removed, before[index]);
      } else if (index >= before.size() || !before[index].equals(after[index])) {
        emit_change(endpoint, subject, index < before.size() ? changed : added, after[index]);
      }
    }
  };
  target.add_constant(2, most_subjects);
  target.add_constant(3, most_targets);
  target.add_constant(4, most_entries);
}

void announce_entry(Endpoint& root, const Subject& administrator, const Value& entry) {
  emit_change(root, administrator, added, entry);
}

void refresh_root(Node& node) {
  for (const auto& [id, attributes] :
       std::initializer_list<std::pair<Id, std::vector<Id>>>{{cluster::operational_credentials, {0, 1, 3, 4}},
                                                             {cluster::administrator_commissioning, {0, 1, 2}},
                                                             {cluster::access_control, {0}},
                                                             {cluster::group_keys, {0, 1}},
                                                             {cluster::scenes, {scene_info}}}) {
    for (const Id attribute : attributes) node.touch(id, attribute);
  }
}

}  // namespace mote::matter
