#include "runtime/steps.hpp"

#include <sstream>

#include "interaction/actions.hpp"

namespace mote::matter {
namespace {

using namespace scenario;

struct Name {
  Id cluster;  // or none, for a cluster's own name
  View name;
  Id id;
};

constexpr auto clusters = std::to_array<Name>({{0, "Identify", cluster::identify},
                                               {0, "OnOff", cluster::on_off},
                                               {0, "Level", cluster::level},
                                               {0, "Color", cluster::colour},
                                               {0, "Fan", cluster::fan},
                                               {0, "Window", cluster::window},
                                               {0, "Switch", cluster::generic_switch},
                                               {0, "Temp", cluster::temperature},
                                               {0, "Hum", cluster::humidity},
                                               {0, "BoolState", cluster::boolean_state},
                                               {0, "Power", cluster::power},
                                               {0, "Energy", cluster::energy},
                                               {0, "Battery", cluster::power_source},
                                               {0, "Bridged", cluster::bridged_information}});
constexpr auto commands = std::to_array<Name>({{cluster::on_off, "Off", 0},
                                               {cluster::on_off, "On", 1},
                                               {cluster::on_off, "Toggle", 2},
                                               {cluster::level, "MoveToLevel", 0},
                                               {cluster::level, "MoveToLevelWithOnOff", 4},
                                               {cluster::colour, "MoveToHueAndSaturation", 6},
                                               {cluster::colour, "MoveToColor", 7},
                                               {cluster::colour, "MoveToColorTemperature", 10},
                                               {cluster::window, "UpOrOpen", 0},
                                               {cluster::window, "DownOrClose", 1},
                                               {cluster::window, "StopMotion", 2},
                                               {cluster::window, "GoToLiftPercentage", 5}});

Id id_of(const std::string& word, std::span<const Name> names = {}, Id cluster = 0) {
  std::string known;
  for (const Name& each : names) {
    if (each.cluster == cluster && each.name == word) return each.id;
    if (each.cluster == cluster) known += concat(known.empty() ? ", and none of " : ", ", each.name);
  }
  const auto number = parse_number(word);
  if (!number || *number < 0 || *number > UINT32_MAX || *number != std::floor(*number))
    fail("'", word, "' is no number", known);
  return static_cast<Id>(*number);
}

/// From `ENDPOINT/CLUSTER/MEMBER`.
struct Place {
  Place(const std::string& path, std::span<const Name> members) {
    std::array<std::string, 3> parts;
    std::istringstream words(path);
    for (std::string& part : parts) std::getline(words, part, '/');
    if (parts[2].empty() || !words.eof() || id_of(parts[0]) > UINT16_MAX)
      fail("'", path, "' is no path such as 1/OnOff/0");
    endpoint = static_cast<EndpointNumber>(id_of(parts[0]));
    cluster = id_of(parts[1], clusters);
    member = id_of(parts[2], members, cluster);
  }

  EndpointNumber endpoint;
  Id cluster;
  Id member;
};

Value value_of(const mote_node& node) {
  const std::string word = text_of(node);
  if (word == "null") return null();
  if (word == "true" || word == "false") return word == "true";
  const auto number = parse_number(word);
  if (!number || std::abs(*number) > 1e18) return text(word);
  return *number < 0 ? integer(std::llround(*number)) : std::llround(*number);
}

std::string shown(const Attribute& attribute) {
  if (attribute.value.kind == Value::Kind::text) return attribute.value.data;
  if (attribute.compute || attribute.value.kind == Value::Kind::array ||
      (attribute.type != Type::energy && attribute.value.kind == Value::Kind::structure))
    return "no single value";
  return attribute.value.is_null() ? "null" : number_text(attribute.number());
}

std::function<void()> refusable(const std::string& path, const std::function<void(Subject&)>& act) {
  return [path, act] {
    try {
      Subject administrator{Subject::Proof::passcode};
      act(administrator);
    } catch (const Refusal& refusal) {
      constexpr std::array<std::pair<Status, const char*>, 7> reasons{
          {{Status::unsupported_endpoint, "no program has started that endpoint"},
           {Status::unsupported_cluster, "it has no such cluster"},
           {Status::unsupported_command, "it has no such command"},
           {Status::invalid_command, "a field is missing or wrong"},
           {Status::constraint_error, "a value is out of range"},
           {Status::unsupported_write, "it cannot be written"},
           {Status::failure, "its program is stopped"}}};
      const auto* reason = std::ranges::find(reasons, refusal.status, &std::pair<Status, const char*>::first);
      fail(path, " is refused with the status 0x", hex_of(static_cast<std::uint8_t>(refusal.status), 1),
           reason != reasons.end() ? concat(": ", reason->second) : "");
    }
  };
}

std::function<void()> command_of(Node& node, const std::string& path, std::span<const mote_node> given) {
  Value fields = structure();
  for (const mote_node& field : given) fields.add(static_cast<int>(fields.members.size()), value_of(field));
  return refusable(path, [&node, place = Place(path, commands), fields](Subject& subject) {
    invoke(node, subject, nullptr, place.endpoint, place.cluster, place.member, fields, true);
  });
}

std::unique_ptr<Step> stimulus(Node& node, const mote_node& value) {
  auto actions = std::make_unique<Actions>();
  if (value.kind == MOTE_NODE_TEXT) return std::make_unique<Action>(command_of(node, text_of(value), {}));
  for_each_entry(value, "{1/Level/MoveToLevel: [128, 10]}", [&](const mote_node& entry) {
    if (entry.kind == MOTE_NODE_LIST) return actions->list.push_back(command_of(node, entry.key, children_of(entry)));
    actions->list.push_back(
        refusable(entry.key, [&node, place = Place(entry.key, {}), written = value_of(entry)](Subject& subject) {
          write(node, subject, place.endpoint, place.cluster, place.member, written, false);
        }));
  });
  return actions;
}

class AttributeExpectation final : public Step {
 public:
  AttributeExpectation(Node& node, const mote_node& entry)
      : node_(node), place_(entry.key, {}), wanted_(text_of(entry)) {
    if (wanted_ == "true" || wanted_ == "false") wanted_ = wanted_ == "true" ? "1" : "0";
    if (parse_number(wanted_) || wanted_.find("..") != std::string::npos)
      range_ = parse_number(wanted_) ? std::pair(*parse_number(wanted_), *parse_number(wanted_))
                                     : std::pair(Range(entry).least, Range(entry).most);
  }

  bool holds() noexcept override {
    const auto number = parse_number(actual());
    return range_ && number ? *number >= range_->first && *number <= range_->second : actual() == wanted_;
  }

  std::string actual() override {
    Cluster* cluster = node_.find(place_.endpoint, place_.cluster);
    const Attribute* attribute = cluster != nullptr ? cluster->find(place_.member) : nullptr;
    return attribute != nullptr ? shown(*attribute) : "not there";
  }

 private:
  Node& node_;
  Place place_;
  std::string wanted_;
  std::optional<std::pair<double, double>> range_;
};

class EventExpectation final : public Step {
 public:
  EventExpectation(Node& node, const mote_node& entry)
      : node_(node), place_(entry.key, {}), fields_(array_of(children_of(entry), value_of)) {}

  void start() override { first_ = node_.next_event; }

  bool holds() noexcept override {
    return std::ranges::any_of(node_.events, [this](const Event& event) {
      const auto& wanted = fields_.members;
      return is_candidate(event) && wanted.size() <= event.fields.members.size() &&
             std::equal(wanted.begin(), wanted.end(), event.fields.members.begin(),
                        [](const Value& one, const Value& other) { return one.bits == other.bits; });
    });
  }

  std::string actual() override {
    if (holds()) return "emitted";
    return std::ranges::any_of(node_.events, [this](const Event& event) { return is_candidate(event); })
               ? "emitted with other fields"
               : "not emitted";
  }

 private:
  [[nodiscard]] bool is_candidate(const Event& event) const {
    return event.number >= first_ && event.endpoint == place_.endpoint && event.cluster == place_.cluster &&
           event.id == place_.member;
  }

  Node& node_;
  Place place_;
  Value fields_;
  std::uint64_t first_ = 0;
};

std::unique_ptr<Step> expectation(Node& node, const mote_node& value) {
  auto all = std::make_unique<AllOf>();
  for_each_entry(value, "{1/OnOff/0: 1}", [&](const mote_node& entry) {
    const std::string label = concat(entry.key, " is ");
    entry.kind == MOTE_NODE_LIST ? all->add(label, std::make_unique<EventExpectation>(node, entry))
                                 : all->add(label, std::make_unique<AttributeExpectation>(node, entry));
  });
  return all;
}

}  // namespace

void offer_steps(Words& words, Node& node) {
  words.stimulus("matter",
                 [&node](const mote_node& value, const std::string& /*folder*/) { return stimulus(node, value); });
  words.expectation(
      "matter", [&node](const mote_node& value, const std::string& /*folder*/) { return expectation(node, value); });
}

}  // namespace mote::matter
