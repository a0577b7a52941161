#include "sim/air.hpp"

namespace mote::ble {
namespace {

constexpr Duration connecting_time = std::chrono::milliseconds(50);
constexpr Duration request_time = std::chrono::milliseconds(10);
/// The usual page timeout of a classic controller.
constexpr Duration paging_time = std::chrono::milliseconds(5120);

class Scan final : public Activity, Air::Observer {
 public:
  Scan(Air& observed, bool is_classic, Radio::Listener listener)
      : Observer(observed), is_classic_(is_classic), listener_(std::move(listener)) {
    peers_changed();
  }

  void peers_changed() override { timer_.start(air.host.now()); }

 private:
  /// After a late turn of the loop it catches up, as a controller's queue does.
  void listen() {
    constexpr Duration longest_backlog = std::chrono::seconds(1);
    const Duration now = air.host.now();
    Duration next = Duration::max();
    for (const auto& [address, peer] : air.peers) {
      if (!peer.is_up || (peer.channel != 0) != is_classic_) {
        due_.erase(address);
        continue;
      }
      Duration& due = due_.try_emplace(address, now).first->second;
      for (due = std::clamp(due, now - longest_backlog, now + peer.interval); due <= now; due += peer.interval)
        listener_(peer.advertisement);
      next = std::min(next, due);
    }
    if (next != Duration::max()) timer_.start(next);
  }

  bool is_classic_;
  Radio::Listener listener_;
  std::map<Address, Duration> due_;
  Timer timer_{air.host, [this] { listen(); }};
};

/// It waits for its peer to come within reach.
class SimulatedLink final : public Link, Air::Observer {
 public:
  SimulatedLink(Air& observed, Address address, Events events)
      : Link(observed.host, std::move(events)), Observer(observed), address_(address) {
    peers_changed();
  }
  ~SimulatedLink() override {
    if (peer_ != nullptr) peer_->links.erase(this);
  }

  void peers_changed() override {
    Peer* found = air.find(address_);
    if (peer_ != nullptr || found == nullptr || found->services.empty()) return;
    peer_ = found;
    peer_->links[this];
    services = peer_->services;
    report_open(connecting_time);
  }

  void subscribe(const Characteristic& characteristic, Done done) override {
    if (has_ended()) return;
    peer_->links[this].insert(characteristic.uuid);
    if (const auto value = peer_->values.find(characteristic.uuid); value != peer_->values.end())
      report_bytes(value->second);
    report(std::move(done), "", request_time);
  }

  void write(const Characteristic& characteristic, std::string_view bytes, bool /*needs_response*/,
             Done done) override {
    if (has_ended()) return;
    peer_->written[characteristic.uuid].append(bytes);
    report(std::move(done), "", request_time);
  }

 private:
  Address address_;
  Peer* peer_ = nullptr;
};

class SimulatedStream final : public Stream {
 public:
  SimulatedStream(Air& air, Address address, int channel, const Events& events)
      : Stream(air.host, events), peer_(air.find(address)) {
    if (peer_ == nullptr || peer_->channel == 0) {
      report(events.close, "it does not answer", paging_time);
    } else if (channel != 0 && channel != peer_->channel) {
      report(events.close, "it refuses that channel", connecting_time);
    } else {
      peer_->streams.insert(this);
      report_open(connecting_time);
    }
  }
  ~SimulatedStream() override {
    if (peer_ != nullptr) peer_->streams.erase(this);
  }

  bool send(std::string_view bytes) override {
    peer_->received.append(bytes);
    return true;
  }

 private:
  Peer* peer_;
};

class SimulatedPublication final : public Publication {
 public:
  SimulatedPublication(Central& central, Server& server)
      : central_(central), offer_(central.offers.insert(central.offers.end(), {&server, server.attributes.size()})) {}
  ~SimulatedPublication() override { central_.offers.erase(offer_); }

  void stop_advertising() override { offer_->is_advertised = false; }
  [[nodiscard]] bool has_central() const override { return offer_->is_connected; }

  void notify(std::size_t attribute) override {
    const Server::Attribute& source = offer_->server->attributes[attribute];
    if (offer_->is_connected && attribute < offer_->count) central_.notified[source.uuid].append(source.value);
  }

 private:
  Central& central_;
  std::list<Central::Offer>::iterator offer_;
};

}  // namespace

void Peer::notify(const Uuid& uuid, const std::string& bytes) const {
  for (const auto& [link, subscriptions] : links) {
    if (subscriptions.contains(uuid)) link->report_bytes(bytes);
  }
}

void Peer::send(const std::string& bytes) const {
  for (Stream* stream : streams) stream->report_bytes(bytes);
}

void Peer::drop_connections() {
  for (const auto& [link, subscriptions] : std::exchange(links, {})) link->report_end("the connection is lost");
  for (Stream* stream : std::exchange(streams, {})) stream->report_end("the connection is lost");
}

Server::Attribute* Central::find(const Uuid& uuid, unsigned properties) const {
  for (const Offer& offer : offers) {
    for (std::size_t index = 0; offer.is_connected && index < offer.count; ++index) {
      Server::Attribute& attribute = offer.server->attributes[index];
      if (attribute.uuid == uuid && (attribute.properties & properties) != 0) return &attribute;
    }
  }
  return nullptr;
}

std::unique_ptr<Activity> Air::scan(Listener listener) {
  return std::make_unique<Scan>(*this, false, std::move(listener));
}
std::unique_ptr<Activity> Air::inquire(Listener listener) {
  return std::make_unique<Scan>(*this, true, std::move(listener));
}
std::unique_ptr<Link> Air::connect(Address address, Channel::Events events) {
  return std::make_unique<SimulatedLink>(*this, address, std::move(events));
}
std::unique_ptr<Stream> Air::dial(Address address, int channel, Channel::Events events) {
  return std::make_unique<SimulatedStream>(*this, address, channel, events);
}
std::unique_ptr<Publication> Air::publish(Server& server) {
  return std::make_unique<SimulatedPublication>(central, server);
}

std::vector<Radio::Neighbour> Air::neighbours() const {
  std::vector<Neighbour> all;
  for (const auto& [address, peer] : peers) {
    if (peer.is_up) all.push_back({peer.advertisement, peer.is_connected()});
  }
  return all;
}

Peer* Air::find(Address address) {
  const auto found = peers.find(address);
  return found != peers.end() && found->second.is_up ? &found->second : nullptr;
}

void Air::announce() {
  for (Observer* observer : observers_) observer->peers_changed();
}

}  // namespace mote::ble
