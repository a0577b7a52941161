#include "runtime/hub.hpp"

#include "model/catalogue.hpp"
#include "pairing/mdns.hpp"
#include "runtime/administration.hpp"

namespace mote::matter {
namespace {

/// Alexa takes no number above 255.
constexpr EndpointNumber last_number = 254;
constexpr std::uint16_t usual_port = 5540;
constexpr View number_prefix = "endpoint ";

Attestation attestation_of(Host host) {
  constexpr std::array keys{"attestation.dac", "attestation.key", "attestation.pai", "attestation.declaration"};
  const auto* given = std::ranges::find_if(keys, [host](const char* key) { return host.setting(key).has_value(); });
  if (given == keys.end()) return Attestation::for_development();
  std::vector<Octets> files;
  for (const char* key : keys) {
    const auto path = host.setting(key);
    if (!path) throw BadSetting(*given, concat("needs matter.", key, " too"));
    files.push_back(checked_setting(key, [&] { return read_file(*path); }));
  }
  return checked_setting(keys[0], [&] { return Attestation::of(files[0], files[1], files[2], files[3]); });
}

Stack stack_of(Host host, Machine& machine) {
  Product product{shortened(Facts(host)["DeviceName"], longest_name), MOTE_VERSION, attestation_of(host)};
  return machine.file().load([&](View saved) { return Stack(machine, saved, std::move(product)); });
}

struct Announcement {
  std::string instance;
  const char* type;
  std::vector<std::string> subtypes;
  std::vector<std::string> texts{};
};

/// Core, 4.3.
std::vector<Announcement> announcements_of(const Stack& stack) {
  std::vector<Announcement> all;
  for (const auto& [index, fabric] : stack.store.fabrics)
    all.push_back({concat(hex_of(fabric.compressed_id()), "-", hex_of(fabric.identity().node, 8)),
                   "_matter._tcp",
                   {"_I" + hex_of(fabric.compressed_id())},
                   {"T=0"}});
  if (const auto& window = stack.commissioning.window) {
    const Attestation& ids = stack.product.attestation;
    all.push_back({window->instance,
                   "_matterc._udp",
                   {concat("_L", window->discriminator), concat("_S", window->discriminator >> 8),
                    concat("_V", ids.vendor), "_CM"},
                   {concat("D=", window->discriminator), concat("CM=", window->kind == Window::Kind::own ? 1 : 2),
                    concat("VP=", ids.vendor, "+", ids.product), "DN=" + stack.product.name}});
  }
  return all;
}

}  // namespace

Hub::Hub(Host table) : host(table), stack(stack_of(host, machine)) {
  Commissioning& commissioning = stack.commissioning;
  if (host.setting("passcode")) commissioning.passcode = static_cast<std::uint32_t>(host.integer_setting("passcode"));
  if (host.setting("discriminator"))
    commissioning.discriminator = static_cast<std::uint16_t>(host.integer_setting("discriminator"));
  if (!is_valid_passcode(commissioning.passcode))
    throw BadSetting("passcode", "is one that Matter forbids, as too easy to guess");
  commissioning.window_time = host.duration_setting("window");
  stack.await_programs = [this](std::function<void(bool)> done) { await_programs(std::move(done)); };
}

Hub::~Hub() {
  host.guard([this] { stack.store.flush(); });
  for (const auto& [instance, id] : announced_) mdns_of(host)->remove(mdns_of(host)->self, id);
}

Onboarding Hub::onboarding() const {
  return {stack.product.attestation.vendor, stack.product.attestation.product, stack.commissioning.discriminator,
          stack.commissioning.passcode};
}

void Hub::go_online() {
  if (is_started_) return;
  const auto receive = [this](const PeerAddress& from, View packet) {
    if (!is_gathering()) stack.sessions->receive(from, packet);
  };
  const bool is_chosen = host.setting("port").has_value();
  try {
    if (port_ == 0 && !host.is_virtual_time() && !host.is_sealed())
      port_ = machine.listen(is_chosen ? host.integer_setting("port") : usual_port, receive);
  } catch (const Failure& failure) {
    if (is_chosen) throw;
    port_ = machine.listen(0, receive);
    host.log(MOTE_LOG_WARNING, concat(failure.what(), "; Matter takes the port ", port_, ", which Alexa does not use"));
  }
  if (!stack.start()) fail("Matter cannot keep its pairings");
  is_started_ = true;
  if (!stack.store.fabrics.empty()) gathering_end_ = host.now() + std::chrono::seconds(10);
}

bool Hub::is_gathering() const {
  return host.now() < gathering_end_ &&
         std::ranges::any_of(programs, [](const Program* each) { return !each->is_published && !each->is_ready; });
}

void Hub::announce() {
  if (port_ == 0) return;
  const mote_mdns& mdns = *mdns_of(host);
  const std::vector<Announcement> wanted = announcements_of(stack);
  std::erase_if(announced_, [&](const auto& entry) {
    const bool has_gone = std::ranges::count(wanted, entry.first, &Announcement::instance) == 0;
    if (has_gone) mdns.remove(mdns.self, entry.second);
    return has_gone;
  });
  const std::string mac = Facts(host)["Mac"];
  for (const Announcement& each : wanted) {
    if (announced_.contains(each.instance)) continue;
    const auto texts = pointers_to(each.texts);
    const auto subtypes = pointers_to(each.subtypes);
    const mote_mdns_service service{sizeof service, each.instance.c_str(), each.type,      mac.c_str(),
                                    port_,          texts.data(),          subtypes.data()};
    announced_[each.instance] = mdns.add(mdns.self, &service);
  }
  const auto& window = stack.commissioning.window;
  const bool is_own = window && window->kind == Window::Kind::own;
  const std::string instance = is_own ? window->instance : "";
  if (std::exchange(shown_window_, instance) == instance) return;
  machine.log(is_own ? invitation(onboarding()) : "the code is no longer taken; the command MatterOpen takes it again");
}

EndpointNumber Hub::number_for(Program& program, Id type) {
  const std::string name = program.name();
  const auto ordinal = std::ranges::count_if(
      program.endpoints, [type](const auto& entry) { return entry.second->types.front().first == type; });
  const std::string key = concat(number_prefix, name, " ", type, " ", ordinal);
  auto& values = stack.store.values;
  const auto is_taken = [&](EndpointNumber number) {
    return number == aggregator_ || (owners_.contains(number) && owners_.at(number) != name) ||
           std::ranges::any_of(programs, [number](const Program* each) { return each->endpoints.contains(number); });
  };
  const auto is_of = [](std::uint64_t number) {
    return
        [number](const auto& entry) { return entry.first.starts_with(number_prefix) && entry.second.bits == number; };
  };
  const bool is_paired = !stack.store.fabrics.empty();
  if (is_paired && values.contains(key) && !is_taken(values.at(key).as<EndpointNumber>()))
    return values.at(key).as<EndpointNumber>();
  // A number that a controller has known for something else is given out last.
  for (const bool spares_known : {is_paired, false}) {
    for (EndpointNumber number = 1; number <= last_number; ++number) {
      if (is_taken(number) || (spares_known && std::ranges::any_of(values, is_of(number)))) continue;
      std::erase_if(values, is_of(number));
      std::erase_if(values,
                    [number](const auto& entry) { return entry.first.starts_with(concat("attribute ", number, " ")); });
      values[key] = number;
      stack.store.touch();
      return number;
    }
  }
  fail("a node has at most ", last_number - 1, " endpoints");
}

void Hub::publish(Program& program) {
  const std::string name = program.name();
  std::erase_if(owners_, [&](const auto& entry) {
    const bool is_in_use =
        std::ranges::any_of(programs, [&](const Program* each) { return each->endpoints.contains(entry.first); });
    if (entry.second == name && !is_in_use) stack.node.withdraw(entry.first);
    return entry.second == name && !is_in_use;
  });
  program.is_published = true;
  for (const auto& [number, endpoint] : program.endpoints) {
    owners_[number] = name;
    if (!endpoint->is_published) stack.node.publish(endpoint);
  }
  follow_bridged();
  follow_relay();
}

void Hub::follow_bridged() {
  Node& node = stack.node;
  if (std::ranges::none_of(node.endpoints,
                           [](const auto& entry) { return entry.second->has_type(device_type::bridged_node); }))
    return node.withdraw(aggregator_);
  if (node.find(aggregator_) != nullptr) return;
  const auto endpoint = std::make_shared<Endpoint>(node, aggregator_);
  add_device_type(*endpoint, device_type::aggregator);
  node.publish(endpoint);
}

void Hub::follow_relay() {
  const Facts facts(host);
  if (facts["Outputs"].empty()) return;
  const bool is_on = (facts.number("OutputMask") & 1) != 0;
  for (const Program* program : programs) {
    if (program->callback()) continue;
    for (const auto& [number, endpoint] : program->endpoints) {
      if (Cluster* power = endpoint->find(cluster::on_off); power != nullptr) power->set(on_off::state, is_on);
    }
  }
}

void Hub::deliver(Program& program, EndpointNumber endpoint, Id cluster, Id command) {
  const auto callback = program.callback();
  if (!callback && cluster != cluster::on_off) return;
  if (!delivery_) delivery_ = std::make_shared<Delivery>();
  delivery_end_.start(host.now());
  ++delivery_->pending;
  const auto finish = [delivery = delivery_](bool has_succeeded) {
    delivery->has_succeeded = delivery->has_succeeded && has_succeeded;
    if (--delivery->pending == 0 && delivery->done) std::exchange(delivery->done, {})(delivery->has_succeeded);
  };
  if (!callback) {
    const int state = program.endpoints.at(endpoint)->clusters.at(cluster).get(on_off::state);
    return Facts(host)["Outputs"].empty()
               ? finish(true)
               : commands_.execute(concat("Power1 ", state), [finish](const std::string& /*json*/) { finish(true); });
  }
  const std::array arguments{make_value(std::int32_t{endpoint}), make_value(static_cast<std::int32_t>(cluster)),
                             make_value(static_cast<std::int32_t>(command))};
  if (!program.slot.fire(*callback, MOTE_FIRE_EVENT, arguments,
                         [finish](bool completed, mote_scalar /*result*/) { finish(completed); }))
    finish(false);
}

void Hub::await_programs(std::function<void(bool)> done) {
  // A callback may wait for the network, or for the end of `main`, and a controller does not wait long.
  constexpr Duration longest_wait = std::chrono::seconds(1);
  const auto delivery = std::exchange(delivery_, nullptr);
  if (!delivery || delivery->pending == 0) return done(!delivery || delivery->has_succeeded);
  delivery->done = std::move(done);
  delivery->limit
      .emplace(host,
               [waiting = delivery.get()] {
                 if (waiting->done) std::exchange(waiting->done, {})(waiting->has_succeeded);
               })
      .start(host.now() + longest_wait);
}

const std::string& Program::name() {
  for (int rank = 1; known_as.empty(); ++rank) {
    const std::string wanted = rank == 1 ? slot.name() : concat(slot.name(), "#", rank);
    if (std::ranges::count(hub.programs, wanted, &Program::known_as) == 0) known_as = wanted;
  }
  return known_as;
}

void Program::abandon() {
  constexpr Id reachable_changed = 3;
  for (const auto& [number, endpoint] : std::exchange(endpoints, {})) {
    endpoint->on_command = {};
    Cluster* bridged = endpoint->find(cluster::bridged_information);
    if (bridged != nullptr && bridged->set(information::reachable, false))
      bridged->emit(reachable_changed, structure({{0, false}}));
  }
  is_published = false;
}

Program::~Program() {
  hub.host.guard([this] { abandon(); });
  hub.programs.remove(this);
}

}  // namespace mote::matter
