// The runtime's one MQTT client: it keeps connecting, and keeps subscriptions and telemetry meanwhile.
#pragma once

#include <deque>
#include <set>

#include "mote/cpp/device.hpp"
#include "mqtt/connection.hpp"

namespace mote::net {

class Client;

/// Its subscriptions end with it.
class Subscriber {
 public:
  explicit Subscriber(Client& shared);
  Subscriber(const Subscriber&) = delete;
  Subscriber& operator=(const Subscriber&) = delete;
  virtual ~Subscriber();

  virtual void receive(const Message& message) = 0;
  virtual void connection_changed() = 0;

 protected:
  void subscribe(const std::string& filter);
  void unsubscribe(const std::string& filter);
  void unsubscribe_all();

  Client& client;

 private:
  friend class Client;

  std::set<std::string> filters_;
};

/// In a test it has a broker of its own, which hands its messages back to its subscriptions.
class Client {
 public:
  Client(Host host, Errands& errands, const Reach& reach);

  [[nodiscard]] bool has_broker() const { return host_.is_sealed() || !broker.host.empty(); }
  [[nodiscard]] bool is_connected() const { return is_connected_; }

  /// Connects, and goes on doing so. A connection that there is ends with `last_words`.
  void start(std::string client_id, Message will, const std::string& last_words);
  /// Ends it in good order, with the will as its last message.
  void stop();
  /// Does not wait for the next attempt's time.
  void retry();

  /// False if there is no connection, or too much waits to leave.
  bool publish(const Message& message);
  /// Keeps it until the broker has acknowledged it. The oldest make room.
  void publish_surely(Message message);
  /// Whether the first attempt is under way. What is published before its end is not to fail for that alone.
  [[nodiscard]] bool is_starting() const { return is_starting_ && waiting_.size() < most_waiting; }
  void after_start(std::function<void()> action) { waiting_.push_back(std::move(action)); }

  // For scenarios.
  void deliver(const Message& message);
  void simulate(bool is_up);
  std::function<void(const Message&)> observer;

  const Broker broker;
  const std::size_t queue_size;

 private:
  friend class Subscriber;

  static constexpr std::size_t most_waiting = 1024;

  struct Kept {
    Message message;
    int id = 0;  // on this connection
  };

  void attempt();
  void take(const std::shared_ptr<Connection>& opened);
  void go_up();
  void go_down(Connection::Trouble trouble, const std::string& message);
  void end_start();
  int send(const Message& message, bool is_acknowledged);
  void send_kept();
  void acknowledge(int id);
  [[nodiscard]] bool is_wanted(const std::string& filter) const;

  Host host_;
  Errands& errands_;
  std::string client_id_;
  Message will_;
  std::shared_ptr<Connection> connection_;
  bool is_connected_ = false;
  bool is_attempting_ = false;
  bool is_outdated_ = false;  // the attempt has an older id or will
  bool is_starting_ = false;
  bool is_simulated_up_ = true;
  Connection::Trouble logged_ = Connection::Trouble::none;
  Duration connected_at_{};
  Duration pause_{};
  std::vector<Subscriber*> subscribers_;
  std::vector<std::function<void()>> waiting_;
  std::deque<Kept> kept_;
  std::size_t kept_size_ = 0;
  bool has_dropped_ = false;  // in this outage
  Timer retry_;
  Timer patience_;
  Timer acknowledgements_;
  Agenda agenda_;
  std::optional<Lifeline> lifeline_;
};

}  // namespace mote::net
