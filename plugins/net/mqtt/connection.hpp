// One connection to a broker, on libmosquitto.
#pragma once

#include "base/reach.hpp"

struct mosquitto;

namespace mote::net {

struct Message {
  std::string topic;
  std::string payload;
  bool is_retained = false;

  [[nodiscard]] std::size_t size() const { return sizeof(Message) + topic.size() + payload.size(); }
};

/// Each throws a Failure.
void check_topic(const std::string& topic);
void check_filter(const std::string& filter);
bool matches(const std::string& filter, const std::string& topic);

/// How to reach the broker, from the manifest.
struct Broker {
  /// Throws BadSetting.
  Broker(Host runtime, const Reach& reach);

  [[nodiscard]] std::string name() const { return concat(host, ":", port); }

  std::string host;
  bool has_tls;
  int port;
  std::optional<std::string> user;
  std::optional<std::string> password;
  std::optional<std::string> certificate;
  std::optional<std::string> key;
  std::optional<std::string> authorities;
  bool is_verified;
  int keepalive;  // seconds
};

class Connection {
 public:
  enum class Trouble : std::uint8_t { none, unreachable, refused, tls };

  /// What the loop is told.
  struct Events {
    std::function<void(const Message&)> received;
    std::function<void(int id)> acknowledged;
    /// It may destroy the connection.
    std::function<void(const std::string& reason)> lost;
  };

  Connection();
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  /// Blocks until the broker has answered, or sets `trouble`. For any thread.
  void open(const Broker& broker, const std::string& client_id, const Message& will);

  // The rest is for the runtime's thread, and does not block.
  void attach(Host host, Events events);
  /// Gives the message's id, or 0. With `is_acknowledged` its quality of service is 1.
  int publish(const Message& message, bool is_acknowledged);
  void subscribe(const std::string& filter);
  void unsubscribe(const std::string& filter);
  /// Of what the socket has not taken.
  [[nodiscard]] std::size_t unsent() const { return unsent_; }
  /// Ends it so that the broker sends no will. It waits at most a second for what has not left.
  void close();

  Trouble trouble = Trouble::none;
  std::string problem;

 private:
  int configure(const Broker& broker, const Message& will);
  int await_answer();
  void serve(std::uint32_t events);
  void update_watch();

  std::unique_ptr<mosquitto, void (*)(mosquitto*)> client_;
  std::optional<int> answer_;
  std::string tls_error_;
  std::vector<Message> received_;
  std::vector<int> acknowledged_;
  std::map<int, std::string> subscribing_;  // filters that the broker has not answered, by message id
  std::size_t unsent_ = 0;
  std::uint32_t watched_ = 0;
  std::optional<Host> host_;
  Events events_;
  std::optional<Watch> watch_;
  std::optional<Timer> upkeep_;
};

}  // namespace mote::net
