// The simulated radio, and the devices within its reach.
#pragma once

#include <set>

#include "mote/cpp/transcript.hpp"
#include "radio.hpp"

namespace mote::ble {

struct Peer {
  /// To those that have subscribed.
  void notify(const Uuid& uuid, const std::string& bytes) const;
  void send(const std::string& bytes) const;
  void drop_connections();
  [[nodiscard]] bool is_connected() const { return !links.empty() || !streams.empty(); }

  bool is_up = false;
  Advertisement advertisement{.rssi = -60};
  Duration interval = std::chrono::seconds(1);
  std::vector<Service> services;
  /// Each is sent to whoever subscribes.
  std::map<Uuid, std::string> values;
  /// Of its serial port, which makes it a classic device; or 0.
  int channel = 0;

  /// With their subscriptions.
  std::map<Link*, std::set<Uuid>> links;
  std::set<Stream*> streams;
  std::map<Uuid, scenario::Transcript> written;
  scenario::Transcript received;
};

/// The one that connects to programs' servers, and subscribes to all that notifies.
struct Central {
  struct Offer {
    Server* server;
    std::size_t count;  // of the attributes that it was published with
    bool is_advertised = true;
    bool is_connected = false;
  };

  /// Null unless it is connected to a server that has one with these properties.
  [[nodiscard]] Server::Attribute* find(const Uuid& uuid, unsigned properties) const;

  std::list<Offer> offers;
  std::map<Uuid, scenario::Transcript> notified;
};

class Air final : public Radio {
 public:
  class Observer {
   public:
    explicit Observer(Air& observed) : air(observed) { air.observers_.push_back(this); }
    Observer(const Observer&) = delete;
    Observer& operator=(const Observer&) = delete;
    virtual ~Observer() { air.observers_.remove(this); }
    virtual void peers_changed() = 0;

   protected:
    Air& air;
  };

  explicit Air(Host table) : host(table) {}

  std::unique_ptr<Activity> scan(Listener listener) override;
  std::unique_ptr<Activity> inquire(Listener listener) override;
  std::unique_ptr<Link> connect(Address address, Channel::Events events) override;
  std::unique_ptr<Stream> dial(Address address, int channel, Channel::Events events) override;
  std::unique_ptr<Publication> publish(Server& server) override;
  [[nodiscard]] std::vector<Neighbour> neighbours() const override;
  [[nodiscard]] std::string problem() const override { return ""; }
  [[nodiscard]] std::uint32_t timer_flags() const override { return MOTE_KEEP_ALIVE; }

  /// Null unless it is within reach.
  Peer* find(Address address);
  /// For when peers have changed.
  void announce();

  Host host;
  std::map<Address, Peer> peers;  // none is ever removed
  Central central;

 private:
  std::list<Observer*> observers_;
};

}  // namespace mote::ble
