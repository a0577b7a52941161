// What clusters do. Each `equip` gets one that has its attributes from the catalogue.
#pragma once

#include "model/node.hpp"

namespace mote::matter {

void equip_identify(Cluster& target);
void equip_groups(Cluster& target);
void equip_scenes(Cluster& target);
void equip_on_off(Cluster& target);
void equip_level(Cluster& target);
void equip_colour(Cluster& target);
void equip_fan(Cluster& target);
void equip_window(Cluster& target);
void equip_boolean_state(Cluster& target);
void equip_concentration(Cluster& target);
void equip_power(Cluster& target);
void equip_energy(Cluster& target);
void equip_battery(Cluster& target);

/// Adds a command that needs only its fields, and has no response.
inline void add_action(Cluster& target, Id command, std::function<void(const Value& fields)> act,
                       Privilege privilege = Privilege::operate) {
  target.commands[command] = {[act = std::move(act)](const Value& fields, Subject& /*subject*/, Session* /*session*/) {
                                return act(fields), Value();
                              },
                              privilege};
}

/// Adds one that works on its caller's fabric.
inline void add_for_fabric(Cluster& target, Id command, Privilege privilege, std::optional<Id> response,
                           std::function<Value(const Value& fields, Fabric& fabric)> run) {
  target.commands[command] = {
      [&target, run = std::move(run)](const Value& fields, Subject& subject, Session* /*session*/) {
        Fabric* fabric = target.endpoint.node.store.find(subject.fabric);
        if (fabric == nullptr) throw Refusal(Status::unsupported_access);
        return run(fields, *fabric);
      },
      privilege, response, Command::by_fabric};
}

/// Adds a list with what `entries_of` gives for each fabric.
inline Attribute& add_list_by_fabric(Cluster& target, Id attribute,
                                     std::function<std::vector<Value>(const Fabric&)> entries_of) {
  Attribute& added =
      target.add_computed(attribute, [&target, entries_of = std::move(entries_of)](const Subject& /*subject*/) {
        Value all = array();
        for (const auto& [index, fabric] : target.endpoint.node.store.fabrics) {
          for (Value& entry : entries_of(fabric)) all.push(std::move(entry.add(fabric_tag, index)));
        }
        return all;
      });
  added.flags = Attribute::by_fabric;
  return added;
}

/// Replaces one of the writer's tables, or appends to it. Each entry is as `checked` gives it. Gives the table as it
/// was.
inline std::vector<Value> write_table(Store& store, const Subject& subject, Fabric::Table table, const Value& written,
                                      bool appends, std::size_t most,
                                      const std::function<Value(const Value&)>& checked) {
  Fabric* fabric = store.find(subject.fabric);
  if (fabric == nullptr) throw Refusal(Status::unsupported_access);
  if (written.kind != (appends ? Value::Kind::structure : Value::Kind::array))
    throw Malformed("it is no list of structs");
  std::vector<Value> entries = appends ? fabric->tables.at(table) : std::vector<Value>();
  for (const Value& entry : appends ? std::vector{written} : written.members) entries.push_back(checked(entry));
  if (entries.size() > most) throw Refusal(Status::resource_exhausted);
  store.touch();
  return std::exchange(fabric->tables.at(table), std::move(entries));
}

/// Runs one of an endpoint's own commands, if it has that.
inline void run_own(Endpoint& endpoint, Id cluster, Id command, const Value& fields) {
  Subject nobody;
  if (Cluster* target = endpoint.find(cluster); target != nullptr && target->commands.contains(command))
    target->commands.at(command).run(fields, nobody, nullptr);
}

}  // namespace mote::matter
