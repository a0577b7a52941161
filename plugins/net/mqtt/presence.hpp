// The device on the broker, as the firmware is there: its topics, its will, its commands and its discovery messages.
#pragma once

#include "mote/cpp/commands.hpp"
#include "mqtt/client.hpp"

namespace mote::net {

class Presence final : public Subscriber {
 public:
  Presence(Host host, Client& shared);
  Presence(const Presence&) = delete;
  Presence& operator=(const Presence&) = delete;
  ~Presence() override;

  void receive(const Message& message) override;
  void connection_changed() override;

 private:
  /// Each ends with a slash.
  struct Topics {
    std::string cmnd;
    std::string stat;
    std::string tele;
    std::string group;
    std::string fallback;

    bool operator==(const Topics&) const = default;
  };

  [[nodiscard]] std::string client_id() const;
  [[nodiscard]] Topics current_topics() const;
  void connect();
  void note(mote_device_event event);
  void pass_on(const std::string& topic, const std::string& payload, std::uint32_t flags);
  void introduce();
  /// Those that differ from what this connection has had.
  void publish_discovery();
  [[nodiscard]] std::string configuration() const;

  Host host_;
  Facts facts_;
  Topics topics_;
  std::map<std::string, std::string> discovered_;  // by topic
  int connection_count_ = 0;
  std::size_t commands_under_way_ = 0;
  bool has_dropped_command_ = false;
  CommandSender sender_;
  Listener listener_;
};

}  // namespace mote::net
