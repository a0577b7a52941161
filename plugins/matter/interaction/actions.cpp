#include "interaction/actions.hpp"

namespace mote::matter {
namespace {

/// No program would hear of it.
void check_running(const Endpoint& endpoint) {
  if (endpoint.number != 0 && !endpoint.on_command) throw Refusal(Status::failure);
}

class Actions final : public Conversation {
 public:
  Actions(Node& node, const AwaitPrograms& await_programs) : node_(node), await_programs_(await_programs) {}

  /// Half of an access control list may leave nobody to write the rest.
  ~Actions() override {
    Fabric* fabric = node_.store.find(writing_);
    if (fabric != nullptr && fabric->settled_access)
      fabric->tables[Fabric::access_entries] = *std::move(fabric->settled_access);
    if (fabric != nullptr) fabric->settled_access.reset();
  }

  void receive(Exchange& exchange, const Message& message) override {
    try {
      const Value request = Value::parse(message.payload);
      const std::optional<std::uint8_t> previous = std::exchange(previous_, message.opcode);
      if (message.opcode == status_response) return exchange.close();
      if (message.opcode == timed_request && !previous) {
        deadline_ = node_.platform.now() + std::chrono::milliseconds(request[0].as<std::uint16_t>());
        return send(exchange, status_response, structure({{0, Status::success}}));
      }
      const bool is_in_turn = previous.value_or(timed_request) == timed_request ||
                              (previous == write_request && message.opcode == write_request);
      if (!is_in_turn || (message.opcode != write_request && message.opcode != invoke_request))
        throw Refusal(Status::invalid_action);
      if (request[1].as_bool() != deadline_.has_value()) throw Refusal(Status::timed_request_mismatch);
      if (deadline_ && node_.platform.now() > *deadline_) throw Refusal(Status::timeout);
      message.opcode == write_request ? take_writes(exchange, request) : take_command(exchange, request);
    } catch (const Refusal& refusal) {
      refuse(exchange, refusal.status);
    } catch (const Malformed&) {
      refuse(exchange, Status::invalid_action);
    }
  }

 private:
  void take_writes(Exchange& exchange, const Value& request) {
    // So many statuses fit into the response.
    constexpr std::size_t most_writes = 40;
    if (request[2].items().size() > most_writes) throw Refusal(Status::resource_exhausted);
    Fabric* fabric = node_.store.find(exchange.session.subject.fabric);
    if (fabric != nullptr && !fabric->settled_access &&
        node_.allows(exchange.session.subject, Privilege::administer, 0, cluster::access_control)) {
      fabric->settled_access = fabric->tables[Fabric::access_entries];
      writing_ = fabric->index;
    }
    Value statuses = array();
    for (const Value& each : request[2].items()) {
      const Value& path = each[1];
      if (path[5]) throw Refusal(Status::invalid_action);
      const Value written =
          attribute_path(path[2].as<EndpointNumber>(), path[3].as<Id>(), path[4].as<Id>(), path[5].is_null());
      statuses.push(structure({{0, written}, {1, take_write(exchange.session.subject, each)}}));
    }
    const bool goes_on = request[3].is_true();
    if (!goes_on && fabric != nullptr && std::exchange(writing_, 0) != 0) {
      fabric->settled_access.reset();
      node_.store.touch();
    }
    if (!goes_on && !node_.store.flush()) throw Refusal(Status::failure);
    if (goes_on || !request[0].is_true()) send(exchange, write_response, structure({{0, statuses}}));
    if (!goes_on) exchange.close();
  }

  Value take_write(const Subject& subject, const Value& data) {
    const auto path = std::tuple(data[1][2].as<EndpointNumber>(), data[1][3].as<Id>(), data[1][4].as<Id>());
    const auto [endpoint, id, attribute] = path;
    try {
      Cluster* cluster = node_.find(endpoint, id);
      const Attribute* target = cluster != nullptr ? cluster->find(attribute) : nullptr;
      // An administrator who empties the access control list may go on to fill it.
      const bool continues = data[1][5].is_null() && permitted_ == path;
      if (!continues &&
          !node_.allows(subject, std::max(target != nullptr ? target->to_write : Privilege::none, Privilege::view),
                        endpoint, id))
        throw Refusal(Status::unsupported_access);
      permitted_ = path;
      if (cluster != nullptr && data[0] && data[0].as() != cluster->version && !continues)
        throw Refusal(Status::data_version_mismatch);
      write(node_, subject, endpoint, id, attribute, data[2], data[1][5].is_null());
      return status_of(Refusal(Status::success));
    } catch (const Refusal& refusal) {
      if (refusal.status == Status::data_version_mismatch) permitted_.reset();
      return status_of(refusal);
    }
  }

  void take_command(Exchange& exchange, const Value& request) {
    if (request[2].items().size() != 1) throw Refusal(Status::invalid_action);
    const Value& data = request[2].items()[0];
    const auto endpoint = data[0][0].as<EndpointNumber>();
    const auto cluster = data[0][1].as<Id>();
    const auto command = data[0][2].as<Id>();
    const auto path_of = [=](Id id) { return list({{0, endpoint}, {1, cluster}, {2, id}}); };
    const auto status = [=, reference = data[2].optional<std::uint16_t>()](const Refusal& refusal) {
      return structure({{1, structure({{0, path_of(command)}, {1, status_of(refusal)}, {2, reference}})}});
    };
    Value result = status(Refusal(Status::success));
    try {
      const Value fields = invoke(node_, exchange.session.subject, &exchange.session, endpoint, cluster, command,
                                  data[1], deadline_.has_value());
      if (fields)
        result = structure(
            {{0, structure({{0, path_of(node_.at(endpoint, cluster).commands.at(command).response.value_or(0))},
                            {1, fields},
                            {2, data[2].optional<std::uint16_t>()}})}});
    } catch (const Refusal& refusal) {
      result = status(refusal);
    }
    const auto respond = [weak = exchange.weak_from_this(), result, status,
                          is_silent = request[0].is_true()](bool has_succeeded) {
      const auto held = weak.lock();
      if (!held || held->is_closed()) return;
      if (!is_silent || result[0])
        send(*held, invoke_response,
             structure({{0, false}, {1, array({has_succeeded ? result : status(Refusal(Status::failure))})}}));
      held->close();
    };
    await_programs_(respond);
  }

  Node& node_;
  const AwaitPrograms& await_programs_;
  FabricIndex writing_ = 0;
  std::optional<std::uint8_t> previous_;
  std::optional<Duration> deadline_;
  std::optional<std::tuple<EndpointNumber, Id, Id>> permitted_;
};

}  // namespace

std::unique_ptr<Conversation> converse_of_actions(Node& node, const AwaitPrograms& await_programs) {
  return std::make_unique<Actions>(node, await_programs);
}

Value invoke(Node& node, Subject& subject, Session* session, EndpointNumber endpoint, Id cluster, Id command,
             const Value& fields, bool is_timed) {
  if (!node.allows(subject, Privilege::operate, endpoint, cluster)) throw Refusal(Status::unsupported_access);
  Cluster& target = node.at(endpoint, cluster);
  const auto found = target.commands.find(command);
  if (found == target.commands.end()) throw Refusal(Status::unsupported_command);
  const Command& wanted = found->second;
  if (!node.allows(subject, wanted.privilege, endpoint, cluster) ||
      ((wanted.flags & Command::by_fabric) != 0 && node.store.find(subject.fabric) == nullptr))
    throw Refusal(Status::unsupported_access);
  if ((wanted.flags & Command::timed) != 0 && !is_timed) throw Refusal(Status::needs_timed_interaction);
  check_running(target.endpoint);
  try {
    const std::uint64_t touches = node.store.touches();
    Value response = wanted.run(fields, subject, session);
    if (node.store.touches() != touches && !node.store.flush()) throw Refusal(Status::failure);
    return response;
  } catch (const OutOfRange&) {
    throw Refusal(Status::constraint_error);
  } catch (const Malformed&) {
    throw Refusal(Status::invalid_command);
  }
}

void write(Node& node, const Subject& subject, EndpointNumber endpoint, Id cluster, Id attribute, const Value& value,
           bool appends) {
  Cluster& target = node.at(endpoint, cluster);
  if (target.find(attribute) == nullptr) throw Refusal(Status::unsupported_attribute);
  if (target.find(attribute)->to_write == Privilege::none) throw Refusal(Status::unsupported_write);
  check_running(target.endpoint);
  try {
    target.write(attribute, subject, value, appends);
  } catch (const OutOfRange&) {
    throw Refusal(Status::constraint_error);
  } catch (const Malformed&) {
    throw Refusal(Status::invalid_data_type);
  }
}

}  // namespace mote::matter
