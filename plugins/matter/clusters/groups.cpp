// Groups, and Group Key Management (Application Clusters, 1.3, and Core, 11.2).
#include "clusters/groups.hpp"

#include <set>

namespace mote::matter {
namespace {

constexpr std::size_t most_groups = 128;
constexpr std::size_t most_key_sets = 4;  // with the identity protection key's, which is number 0
constexpr Id group_table = 1;

using Table = std::vector<Value>;

std::set<std::uint64_t> groups_of(const Fabric& fabric, std::optional<EndpointNumber> endpoint) {
  std::set<std::uint64_t> groups;
  for (const Value& entry : fabric.tables[Fabric::groups]) {
    if (!endpoint || entry[membership::endpoint].bits == *endpoint) groups.insert(entry[membership::group].bits);
  }
  return groups;
}

void note_change(Node& node) {
  node.touch(cluster::group_keys, group_table);
  node.touch(cluster::scenes, scene_info);
  node.store.touch();
}

Status join(Endpoint& endpoint, Fabric& fabric, std::uint16_t group) {
  if (group == 0) return Status::constraint_error;
  if (std::ranges::none_of(fabric.tables[Fabric::key_map],
                           [group](const Value& entry) { return entry[1].bits == group; }))
    return Status::unsupported_access;
  if (const auto all = groups_of(fabric, std::nullopt); all.size() >= most_groups && !all.contains(group))
    return Status::resource_exhausted;
  if (!is_member(fabric, endpoint.number, group))
    fabric.tables[Fabric::groups].push_back(
        structure({{membership::endpoint, endpoint.number}, {membership::group, group}}));
  note_change(endpoint.node);
  return Status::success;
}

/// All, without a group. Its scenes go with it.
void leave(Endpoint& endpoint, Fabric& fabric, std::optional<std::uint16_t> group) {
  for (const Fabric::Table table : {Fabric::groups, Fabric::scenes}) {
    std::erase_if(fabric.tables.at(table), [&](const Value& entry) {
      const std::uint64_t own = entry[membership::group].bits;
      return entry[membership::endpoint].bits == endpoint.number && own != 0 && group.value_or(own) == own;
    });
  }
  note_change(endpoint.node);
}

Status presence(const Fabric& fabric, EndpointNumber endpoint, std::uint16_t group) {
  if (group == 0) return Status::constraint_error;
  return is_member(fabric, endpoint, group) ? Status::success : Status::not_found;
}

/// Its policy at 1, and then three pairs of a key and its start. Keys are never read back.
Value key_set_of(const Value& written, bool has_keys) {
  Value set = structure({{0, written[0].as<std::uint16_t>()}, {1, written[1].as(0, 1)}});
  std::uint64_t earlier = 0;
  for (int tag = 2; tag < 8; tag += 2) {
    const Value& key = written[tag];
    if (has_keys && (key || tag == 2) &&
        (!key || !written[tag + 1] || std::exchange(earlier, written[tag + 1].as()) >= written[tag + 1].as() ||
         (tag > 2 && !written[tag - 2])))
      throw Refusal(Status::invalid_command);
    set.add(tag, has_keys && key ? bytes(key.as_bytes(key_size, key_size)) : null())
        .add(tag + 1, key ? written[tag + 1] : null());
  }
  return set;
}

void add_key_commands(Cluster& target) {
  enum Keying : std::uint8_t { write_set, read_set, read_response, remove_set, list_sets, list_response };
  Node& node = target.endpoint.node;
  const auto is_set = [](std::uint64_t id) { return [id](const Value& set) { return set[0].bits == id; }; };
  add_for_fabric(target, write_set, Privilege::administer, {}, [&node, is_set](const Value& fields, Fabric& fabric) {
    const Value set = key_set_of(fields[0], true);
    if (set[0].bits == 0 || set[1].bits != 0) throw Refusal(Status::invalid_command);
    Table& sets = fabric.tables[Fabric::key_sets];
    if (std::erase_if(sets, is_set(set[0].bits)) == 0 && sets.size() + 1 >= most_key_sets)
      throw Refusal(Status::resource_exhausted);
    sets.push_back(set);
    return node.store.touch(), Value();
  });
  add_for_fabric(target, read_set, Privilege::administer, read_response, [is_set](const Value& fields, Fabric& fabric) {
    if (fields[0].as() == 0) return structure({{0, key_set_of(structure({{0, 0}, {1, 0}, {2, true}, {3, 0}}), false)}});
    const auto found = std::ranges::find_if(fabric.tables[Fabric::key_sets], is_set(fields[0].as()));
    if (found == fabric.tables[Fabric::key_sets].end()) throw Refusal(Status::not_found);
    return structure({{0, key_set_of(*found, false)}});
  });
  add_for_fabric(target, remove_set, Privilege::administer, {}, [&target, is_set](const Value& fields, Fabric& fabric) {
    if (fields[0].as() == 0) throw Refusal(Status::invalid_command);
    if (std::erase_if(fabric.tables[Fabric::key_sets], is_set(fields[0].as())) == 0) throw Refusal(Status::not_found);
    std::erase_if(fabric.tables[Fabric::key_map], [&](const Value& entry) { return entry[2].bits == fields[0].bits; });
    target.touch(0);
    return target.endpoint.node.store.touch(), Value();
  });
  add_for_fabric(target, list_sets, Privilege::administer, list_response, [](const Value& /*fields*/, Fabric& fabric) {
    return structure({{0, array_of(fabric.tables[Fabric::key_sets], [](const Value& set) { return set[0]; }).push(0)}});
  });
}

}  // namespace

bool is_member(const Fabric& fabric, EndpointNumber endpoint, std::uint64_t group) {
  return groups_of(fabric, endpoint).contains(group);
}

void equip_groups(Cluster& target) {
  enum Grouping : std::uint8_t { add_group, view_group, list_groups, remove_group, remove_all, add_if_identifying };
  Endpoint& endpoint = target.endpoint;
  add_for_fabric(target, add_group, Privilege::manage, add_group, [&endpoint](const Value& fields, Fabric& fabric) {
    return structure({{0, join(endpoint, fabric, fields[0].as<std::uint16_t>())}, {1, fields[0]}});
  });
  add_for_fabric(target, view_group, Privilege::operate, view_group, [&endpoint](const Value& fields, Fabric& fabric) {
    return structure(
        {{0, presence(fabric, endpoint.number, fields[0].as<std::uint16_t>())}, {1, fields[0]}, {2, text("")}});
  });
  add_for_fabric(
      target, list_groups, Privilege::operate, list_groups, [&endpoint](const Value& fields, Fabric& fabric) {
        const Table& wanted = fields[0].items();
        return structure({{0, null()}, {1, array_of(groups_of(fabric, endpoint.number), [&](std::uint64_t group) {
                                          return wanted.empty() || std::ranges::count(wanted, group, &Value::bits) > 0
                                                     ? Value(group)
                                                     : Value();
                                        })}});
      });
  add_for_fabric(target, remove_group, Privilege::manage, remove_group,
                 [&endpoint](const Value& fields, Fabric& fabric) {
                   const Status status = presence(fabric, endpoint.number, fields[0].as<std::uint16_t>());
                   leave(endpoint, fabric, fields[0].as<std::uint16_t>());
                   return structure({{0, status}, {1, fields[0]}});
                 });
  add_for_fabric(target, remove_all, Privilege::manage, {}, [&endpoint](const Value& /*fields*/, Fabric& fabric) {
    return leave(endpoint, fabric, std::nullopt), Value();
  });
  add_for_fabric(target, add_if_identifying, Privilege::manage, {}, [&endpoint](const Value& fields, Fabric& fabric) {
    const Cluster* identify = endpoint.find(cluster::identify);
    const Status status = identify != nullptr && identify->get(0) > 0
                              ? join(endpoint, fabric, fields[0].as<std::uint16_t>())
                              : Status::success;
    if (status != Status::success) throw Refusal(status);
    return Value();
  });
}

void add_group_keys(Endpoint& root) {
  Cluster& target = root.add(cluster::group_keys, 2);
  Attribute& map = add_list_by_fabric(target, 0, [](const Fabric& fabric) { return fabric.tables[Fabric::key_map]; });
  map.to_write = Privilege::manage;
  map.write = [&root](const Subject& subject, const Value& written, bool appends) {
    write_table(root.node.store, subject, Fabric::key_map, written, appends, most_groups, [](const Value& entry) {
      return structure({{1, entry[1].as<std::uint16_t>(1)}, {2, entry[2].as<std::uint16_t>(1)}});
    });
  };
  add_list_by_fabric(target, group_table, [&root](const Fabric& fabric) {
    return array_of(groups_of(fabric, std::nullopt),
                    [&](std::uint64_t group) {
                      return structure({{1, group}, {2, array_of(root.node.endpoints, [&](const auto& entry) {
                                                       return is_member(fabric, entry.first, group) ? Value(entry.first)
                                                                                                    : Value();
                                                     })}});
                    })
        .members;
  });
  target.add_constant(2, most_groups);
  target.add_constant(3, most_key_sets);
  add_key_commands(target);
}

}  // namespace mote::matter
