// One program's subscriptions, and the messages that wait for its OnMqttData.
#pragma once

#include "mqtt/client.hpp"

namespace mote::net {

/// A program that is slow holds up no other, so beyond net.mqtt.queue it loses its oldest messages.
class Inbox final : public Subscriber {
 public:
  Inbox(const Slot& slot, Client& shared);

  /// Its main has returned.
  void open();
  /// Gives the subscription's number. Throws a Failure.
  std::int32_t add(const std::string& filter);
  bool remove(const std::string& filter);

  void receive(const Message& message) override;
  void connection_changed() override;

 private:
  void hand_over();

  Slot slot_;
  std::size_t longest_payload_;
  std::optional<std::int32_t> function_;
  std::vector<std::string> numbered_;  // with "" for a number that is free again
  std::deque<Message> messages_;
  std::size_t size_ = 0;
  bool is_open_ = false;
  bool is_busy_ = false;
  bool has_dropped_ = false;
  bool has_cut_ = false;
  Timer retry_;
};

}  // namespace mote::net
