// What a script sends. No block waits for the network: messages queue here, and leave in their order.
#pragma once

#include <deque>

#include "mote/cpp/arrays.hpp"
#include "mote/cpp/host.hpp"
#include "mote/services/fetch.h"

namespace mote::microscript {

/// By MQTT, through the script's function that calls the pack net.
class Outbox {
 public:
  explicit Outbox(const Slot& slot) : slot_(slot) {}

  /// False if the queue is full.
  bool publish(std::string topic, std::string payload);

 private:
  void send_next();

  Slot slot_;
  std::deque<std::pair<std::string, std::string>> messages_;
  bool is_sending_ = false;
};

/// By the method sendMessage of the bot API.
class Telegram {
 public:
  explicit Telegram(Host host);
  Telegram(const Telegram&) = delete;
  Telegram& operator=(const Telegram&) = delete;
  ~Telegram();

  [[nodiscard]] bool is_configured() const { return !token_.empty(); }
  /// False if the queue is full.
  bool send(std::string text);
  void follow_services();

 private:
  void send_next();
  void finish(std::string problem);

  Host host_;
  std::string token_;
  std::string chat_;
  const mote_fetch* fetcher_ = nullptr;
  mote_id fetch_ = 0;
  std::deque<std::string> texts_;
  /// Keeps a run going until the server has answered.
  Timer limit_;
};

}  // namespace mote::microscript
