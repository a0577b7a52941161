// Subscribing and publishing.
#include "builtins/builtins.hpp"
#include "program.hpp"

namespace mote::net {
namespace {

constexpr std::int32_t info_level = 2;
constexpr std::size_t longest_logged = 200;

std::int32_t subscribe(Call call, Program& program, std::string_view filter) {
  return attempt(call, -1, [&] { return program.inbox.add(std::string(filter)); });
}

std::int32_t unsubscribe(Program& program, std::string_view filter) {
  return program.inbox.remove(std::string(filter)) ? 0 : -1;
}

std::int32_t send(Net& net, const Message& message, std::int32_t level) {
  if (!net.mqtt.publish(message)) return -1;
  if (level > 0) {
    net.host.log(level <= info_level ? MOTE_LOG_INFO : MOTE_LOG_DEBUG,
                 concat("MQT: ", message.topic, " = ", message.payload.substr(0, longest_logged),
                        message.payload.size() > longest_logged ? "..." : ""));
  }
  return 0;
}

std::int32_t publish(Call call, Program& program, std::string_view topic, std::string_view payload,
                     std::optional<std::int32_t> given) {
  return attempt(call, -1, [&] {
    Net& net = program.net;
    const Message message{std::string(topic), std::string(payload)};
    const std::int32_t level = given.value_or(info_level);
    check_topic(message.topic);
    if (!net.mqtt.has_broker()) fail("there is no MQTT broker; set net.mqtt.host");
    if (!net.mqtt.is_starting()) return send(net, message, level);
    net.mqtt.after_start(
        [&net, message, level, suspension = program.suspend(call)] { suspension.resume(send(net, message, level)); });
    return 0;
  });
}

constexpr auto builtins = std::array{
    function<subscribe>("mqttSubscribe", "topic",
                        "Have OnMqttData called for a topic, with `+` and `#` as wildcards, from when the broker is "
                        "there. Gives a number from 0, or -1."),
    function<unsubscribe>("mqttUnsubscribe", "topic", "Undo that. Gives 0, or -1 if there was no such subscription."),
    function<publish>("mqttPublish", "topic, payload, loglevel",
                      "Publish a text, and log it unless the level is 0. Gives 0, or -1 while the broker is away."),
    callback<TextBuffer, TextBuffer>("OnMqttData", "topic, payload",
                                     "Runs for each message that the program has subscribed to."),
    callback("OnMqttConnect", "", "Runs when the broker is connected, and at the start if it is already."),
    callback("OnMqttDisconnect", "", "Runs when the connection is lost."),
};

}  // namespace

BuiltinTable mqtt_builtins() { return builtins; }

}  // namespace mote::net
