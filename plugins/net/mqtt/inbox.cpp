#include "mqtt/inbox.hpp"

#include <algorithm>
#include <array>

#include "mote/cpp/arrays.hpp"

namespace mote::net {
namespace {

constexpr std::size_t most_subscriptions = 256;

}  // namespace

Inbox::Inbox(const Slot& slot, Client& shared)
    : Subscriber(shared),
      slot_(slot),
      longest_payload_(slot.host().integer_setting("mqtt.payload")),
      retry_(slot, [this] { hand_over(); }) {}

void Inbox::open() {
  is_open_ = true;
  if (client.is_connected()) connection_changed();
  hand_over();
}

std::int32_t Inbox::add(const std::string& filter) {
  check_filter(filter);
  if (!client.has_broker()) fail("there is no MQTT broker; set net.mqtt.host");
  function_ = slot_.find_function("OnMqttData");
  auto place = std::ranges::find(numbered_, filter);
  if (place == numbered_.end()) place = std::ranges::find(numbered_, "");
  if (place == numbered_.end() && numbered_.size() == most_subscriptions)
    fail("a program has at most ", most_subscriptions, " subscriptions");
  if (place == numbered_.end()) place = numbered_.emplace(place);
  subscribe(*place = filter);
  return static_cast<std::int32_t>(place - numbered_.begin());
}

bool Inbox::remove(const std::string& filter) {
  const auto place = std::ranges::find(numbered_, filter);
  if (filter.empty() || place == numbered_.end()) return false;
  unsubscribe(std::exchange(*place, ""));
  return true;
}

void Inbox::connection_changed() {
  const auto function = slot_.find_function(client.is_connected() ? "OnMqttConnect" : "OnMqttDisconnect");
  if (is_open_ && function) slot_.fire(*function, MOTE_FIRE_EVENT);
}

void Inbox::receive(const Message& message) {
  if (!function_) return;
  const Host host = slot_.host();
  if (message.payload.size() > longest_payload_ && !std::exchange(has_cut_, true))
    host.log(MOTE_LOG_WARNING, concat("a payload of ", message.payload.size(),
                                      " bytes is cut to net.mqtt.payload for '", slot_.name(), "'"));
  size_ +=
      messages_.emplace_back(Message{message.topic + '\0', message.payload.substr(0, longest_payload_) + '\0'}).size();
  for (; size_ > client.queue_size && messages_.size() > 1; messages_.pop_front()) {
    size_ -= messages_.front().size();
    if (!std::exchange(has_dropped_, true))
      host.log(MOTE_LOG_WARNING, concat("the messages that wait for '", slot_.name(),
                                        "' fill net.mqtt.queue, so the oldest are dropped"));
  }
  hand_over();
}

void Inbox::hand_over() {
  if (!is_open_ || is_busy_ || messages_.empty()) return;
  const std::array arguments{make_value(messages_.front().topic), make_value(messages_.front().payload)};
  is_busy_ = slot_.fire(*function_, MOTE_FIRE_EVENT, arguments, [this](bool /*completed*/, mote_scalar /*result*/) {
    is_busy_ = false;
    hand_over();
  });
  // The slot is full of other callbacks, or it is stopping.
  if (!is_busy_) return retry_.start(slot_.host().now() + std::chrono::milliseconds(10));
  size_ -= messages_.front().size();
  messages_.pop_front();
}

}  // namespace mote::net
