#include "sim/steps.hpp"

namespace mote::ble {
namespace {

using namespace scenario;
using Change = std::function<void()>;

/// Holds while something is as it is wanted.
class Comparison final : public Step {
 public:
  Comparison(std::function<std::string()> observe, std::string wanted)
      : observe_(std::move(observe)), wanted_(std::move(wanted)) {}

  bool holds() noexcept override { return observe_() == wanted_; }
  std::string actual() override { return observe_(); }

 private:
  std::function<std::string()> observe_;
  std::string wanted_;
};

Peer& peer_of(Air& air, const mote_node& entry) {
  const auto address = Address::parse(entry.key);
  if (!address) fail("'", entry.key, "' is no address such as A4:C1:38:00:00:01");
  Peer& peer = air.peers[*address];
  peer.advertisement.address = *address;
  return peer;
}

int integer_of(const mote_node& node, int least, int most) {
  const auto number = parse_number(text_of(node));
  if (!number || *number < least || *number > most || *number != std::floor(*number))
    fail("'", node.key, "' is a whole number from ", least, " to ", most);
  return static_cast<int>(*number);
}

std::vector<Service> services_of(const mote_node& node) {
  std::vector<Service> services;
  for_each_entry(node, "{180d: {2a37: N}}", [&](const mote_node& entry) {
    services.push_back({Uuid(entry.key)});
    for_each_entry(entry, "{2a37: RN}", [&](const mote_node& each) {
      Characteristic made{Uuid(each.key)};
      for (const char letter : text_of(each)) {
        const auto* name = std::ranges::find(property_names, letter, &PropertyName::letter);
        if (name == property_names.end()) fail("the properties are R, W, w for writing without a response, N and I");
        made.properties |= name->property;
      }
      services.back().characteristics.push_back(made);
    });
  });
  return services;
}

/// In their order.
std::vector<std::pair<Uuid, std::string>> values_of(const mote_node& node, const std::string& folder) {
  std::vector<std::pair<Uuid, std::string>> values;
  for_each_entry(node, "{2a37: {hex: 00 48}}", [&](const mote_node& entry) {
    for (const mote_node& item : one_or_more(entry)) {
      if (values.emplace_back(Uuid(entry.key), bytes_of(item, folder)).second.size() > longest_value)
        fail("a value has at most ", longest_value, " bytes");
    }
  });
  return values;
}

template <class Field, class Value>
Change assignment(Field& field, const Value& value) {
  return [&field, value] { field = value; };
}

Change advertising_change(Peer& peer, const mote_node& node) {
  const std::string_view key = node.key;
  Advertisement& said = peer.advertisement;
  if (key == "name") return assignment(said.name, text_of(node));
  if (key == "manufacturer") return assignment(said.manufacturer, parse_hex_bytes(text_of(node)));
  if (key == "rssi") return assignment(said.rssi, integer_of(node, -127, 20));
  if (key == "type") return assignment(said.address_type, integer_of(node, 0, 3));
  if (key == "interval")
    return assignment(peer.interval, std::max<Duration>(duration_of(node), std::chrono::milliseconds(1)));
  if (key != "data")
    fail("unknown key '", key,
         "'; the keys here are name, manufacturer, data, rssi, type, interval, services, values, notify, channel, "
         "send, link, state");
  return [&said, data = parse_hex_bytes(text_of(node))] {
    read_structures(data, said = {said.address, said.address_type, said.rssi});
  };
}

Change peer_change(Peer& peer, const mote_node& node, const std::string& folder) {
  const std::string_view key = node.key;
  if (key == "services") return assignment(peer.services, services_of(node));
  if (key == "channel") return assignment(peer.channel, integer_of(node, 1, 30));
  if (key == "send") return [&peer, bytes = bytes_of(node, folder)] { peer.send(bytes); };
  if (key == "values" || key == "notify") {
    return [&peer, values = values_of(node, folder), stays = key == "values"] {
      for (const auto& [uuid, bytes] : values) {
        if (stays) peer.values[uuid] = bytes;
        peer.notify(uuid, bytes);
      }
    };
  }
  if (key != "link" && key != "state") return advertising_change(peer, node);
  const bool is_state = key == "state";
  if (!is_state && is_up(node)) fail("only a program can bring a link up");
  return [&peer, is_state, goes_up = is_up(node)] {
    if (is_state) peer.is_up = goes_up;
    if (!goes_up) peer.drop_connections();
  };
}

std::unique_ptr<Step> peer_stimulus(Air& air, const mote_node& value, const std::string& folder) {
  auto actions = std::make_unique<Actions>();
  for_each_entry(value, R"({"A4:C1:38:00:00:01": {name: Hall}})", [&](const mote_node& entry) {
    Peer& peer = peer_of(air, entry);
    actions->list.push_back(assignment(peer.is_up, true));
    for_each_entry(entry, "{name: Hall}",
                   [&](const mote_node& node) { actions->list.push_back(peer_change(peer, node, folder)); });
  });
  actions->list.emplace_back([&air] { air.announce(); });
  return actions;
}

void expect_values(AllOf& all, std::map<Uuid, Transcript>& streams, const mote_node& node, const std::string& folder) {
  for_each_entry(node, "{2a39: {hex: 01}}", [&](const mote_node& entry) {
    all.add_bytes(concat(entry.key, " has had "), streams[Uuid(entry.key)], entry, folder);
  });
}

void expect_link(AllOf& all, const mote_node& node, const std::function<bool()>& is_connected) {
  all.add("the link is ", std::make_unique<Comparison>([is_connected] { return is_connected() ? "up" : "down"; },
                                                       is_up(node) ? "up" : "down"));
}

std::unique_ptr<Step> peer_expectation(Air& air, const mote_node& value, const std::string& folder) {
  auto all = std::make_unique<AllOf>();
  for_each_entry(value, R"({"A4:C1:38:00:00:01": {link: up}})", [&](const mote_node& entry) {
    Peer& peer = peer_of(air, entry);
    for_each_entry(entry, "{link: up}", [&](const mote_node& node) {
      const std::string_view key = node.key;
      if (key == "link") return expect_link(*all, node, [&peer] { return peer.is_connected(); });
      if (key == "written") return expect_values(*all, peer.written, node, folder);
      if (key != "received") fail("unknown key '", key, "'; the keys here are link, written, received");
      all->add_bytes("it has received ", peer.received, node, folder);
    });
  });
  return all;
}

void connect(Central& central, bool connects) {
  if (connects && std::ranges::none_of(central.offers, &Central::Offer::is_advertised))
    fail("no program advertises a server");
  for (Central::Offer& offer : central.offers)
    offer.is_connected = connects && (offer.is_connected || offer.is_advertised);
}

std::unique_ptr<Step> central_stimulus(Air& air, const mote_node& value, const std::string& folder) {
  Central& central = air.central;
  if (value.kind == MOTE_NODE_TEXT)
    return std::make_unique<Action>([&central, connects = is_up(value)] { connect(central, connects); });
  return std::make_unique<Action>([&central, values = values_of(value, folder)] {
    for (const auto& [uuid, bytes] : values) {
      Server::Attribute* attribute = central.find(uuid, writable);
      if (attribute == nullptr)
        fail("the central is connected to no server that lets ", uuid.short_text(), " be written");
      if (!attribute->take_write(0, bytes))
        fail("the write is refused, since the program has not read the earlier ones");
    }
  });
}

std::string advertised_names(const Central& central) {
  std::string names;
  for (const Central::Offer& offer : central.offers) {
    if (offer.is_advertised) names += concat(names.empty() ? "" : ", ", offer.server->name);
  }
  return scenario::in_quotes(names);
}

std::unique_ptr<Step> central_expectation(Air& air, const mote_node& value, const std::string& folder) {
  auto all = std::make_unique<AllOf>();
  Central& central = air.central;
  for_each_entry(value, "{notified: {2a37: {hex: 00 48}}}", [&](const mote_node& node) {
    const std::string_view key = node.key;
    if (key == "notified") return expect_values(*all, central.notified, node, folder);
    if (key == "link")
      return expect_link(*all, node,
                         [&central] { return std::ranges::any_of(central.offers, &Central::Offer::is_connected); });
    if (key == "sees")
      return all->add("it sees ", std::make_unique<Comparison>([&central] { return advertised_names(central); },
                                                               scenario::in_quotes(text_of(node))));
    if (key != "reads") fail("unknown key '", key, "'; the keys here are sees, link, reads, notified");
    for (const auto& [uuid, bytes] : values_of(node, folder)) {
      const auto read = [&central, uuid = uuid] {
        const Server::Attribute* attribute = central.find(uuid, readable);
        return attribute != nullptr ? scenario::in_quotes(attribute->value) : "not there to be read";
      };
      all->add(uuid.short_text() + " is ", std::make_unique<Comparison>(read, scenario::in_quotes(bytes)));
    }
  });
  return all;
}

}  // namespace

void offer_steps(Words& words, Air* air) {
  const auto with_air = [air](auto make) {
    return [air, make](const mote_node& value, const std::string& folder) {
      if (air == nullptr) fail("'", value.key, "' needs the simulated radio, and ble.backend is linux");
      return make(*air, value, folder);
    };
  };
  words.stimulus("ble", with_air(&peer_stimulus), MOTE_STEP_LASTS);
  words.expectation("ble", with_air(&peer_expectation));
  words.stimulus("central", with_air(&central_stimulus));
  words.expectation("central", with_air(&central_expectation));
}

}  // namespace mote::ble
