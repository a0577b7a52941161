#include "mqtt/presence.hpp"

#include <array>

namespace mote::net {
namespace {

constexpr std::size_t most_commands = 4096;
/// The length of discovery's arrays, which is enough for every output and input.
constexpr int array_length = 9;

std::string replaced(std::string text, std::string_view token, const std::string& value) {
  for (std::size_t at = 0; (at = text.find(token, at)) != std::string::npos; at += value.size())
    text.replace(at, token.size(), value);
  return text;
}

/// `item` gets the numbers from 1.
std::string array_of(const std::function<std::string(int)>& item) {
  std::string text;
  for (int number = 1; number <= array_length; ++number) text += concat(number > 1 ? "," : "[", item(number));
  return text + ']';
}

}  // namespace

Presence::Presence(Host host, Client& shared)
    : Subscriber(shared),
      host_(host),
      facts_(host),
      sender_(host),
      listener_(
          host, [this](mote_device_event event) { note(event); },
          [this](const char* topic, const char* payload, std::uint32_t flags) { pass_on(topic, payload, flags); }) {
  facts_.set("MqttHost", client.broker.host);
  facts_.set("MqttPort", concat(client.broker.port));
  facts_.set("MqttUser", client.broker.user.value_or(""));
  facts_.set("MqttClient", client_id());
  facts_.watch_network();
  connect();
}

Presence::~Presence() {
  host_.guard([this] { client.stop(); });
  facts_.set("MqttConnected", "0");
}

std::string Presence::client_id() const {
  return host_.setting("mqtt.client").value_or("DVES_" + facts_["Mac"].substr(6));
}

Presence::Topics Presence::current_topics() const {
  const std::string pattern =
      replaced(replaced(facts_["FullTopic"], "%hostname%", facts_["Hostname"]), "%id%", facts_["Mac"].substr(6));
  const auto topic = [&](const char* prefix, const char* name) {
    return replaced(replaced(pattern, "%prefix%", prefix), "%topic%", facts_[name]);
  };
  return {topic("cmnd", "Topic"), topic("stat", "Topic"), topic("tele", "Topic"), topic("cmnd", "GroupTopic"),
          concat("cmnd/", client_id(), "_fb/")};
}

void Presence::connect() {
  const Topics before = std::exchange(topics_, current_topics());
  // A will that is left on another topic would say for ever that a device is offline.
  client.start(client_id(), {topics_.tele + "LWT", "Offline", true}, topics_.tele == before.tele ? "Offline" : "");
  unsubscribe_all();
  for (const std::string& start : {topics_.cmnd, topics_.group, topics_.fallback}) subscribe(start + '#');
}

void Presence::note(mote_device_event event) {
  if (event == MOTE_DEVICE_RESTARTED) connection_count_ = 0;
  if (event == MOTE_DEVICE_RESTARTED || (event == MOTE_DEVICE_CHANGED && current_topics() != topics_)) return connect();
  if (event == MOTE_DEVICE_NETWORK) client.retry();
  if (client.is_connected()) publish_discovery();
}

void Presence::connection_changed() {
  facts_.set("MqttConnected", client.is_connected() ? "1" : "0");
  if (!client.is_connected()) return;
  facts_.set("MqttCount", concat(++connection_count_));
  client.publish({topics_.tele + "LWT", "Online", true});
  if (connection_count_ == 1) introduce();
  discovered_.clear();
  publish_discovery();
  facts_.table.request_telemetry(facts_.table.self);
}

void Presence::receive(const Message& message) {
  const std::string name = message.topic.substr(message.topic.rfind('/') + 1);
  if (name.empty() || !message.topic.ends_with('/' + name) || message.topic + '/' == topics_.cmnd) return;
  if (std::cmp_greater(message.payload.size(), host_.integer_setting("mqtt.payload")) ||
      commands_under_way_ == most_commands) {
    if (!std::exchange(has_dropped_command_, true))
      host_.log(MOTE_LOG_WARNING,
                concat("a command from the broker is dropped, for it is longer than net.mqtt.payload, or ",
                       most_commands, " wait"));
    return;
  }
  ++commands_under_way_;
  sender_.execute(concat(name, " ", message.payload), [this](const std::string& /*json*/) { --commands_under_way_; });
}

void Presence::pass_on(const std::string& topic, const std::string& payload, std::uint32_t flags) {
  Message message{topic, payload, (flags & MOTE_MESSAGE_RETAINED) != 0};
  if ((flags & MOTE_MESSAGE_TELE) != 0) return client.publish_surely({topics_.tele + topic, payload});
  if ((flags & MOTE_MESSAGE_STAT) != 0) message.topic.insert(0, topics_.stat);
  if ((flags & MOTE_MESSAGE_STAT) == 0) check_topic(topic);
  if (client.is_starting()) return client.after_start([this, message] { client.publish(message); });
  client.publish(message);
}

void Presence::introduce() {
  std::array<JsonObject, 3> infos;
  infos[0].add_text("Module", "mote").add_text("Version", facts_["Version"]);
  infos[0].add_text("FallbackTopic", topics_.fallback).add_text("GroupTopic", topics_.group);
  infos[1]
      .add_text("WebServerMode", facts_["WebPort"].empty() ? "Off" : "Admin")
      .add_text("Hostname", facts_["Hostname"]);
  infos[1].add_text("IPAddress", facts_["IPAddress"]);
  infos[2].add_text("RestartReason", facts_["RestartReason"]).add_number("BootCount", facts_.number("BootCount"));
  for (std::size_t number = 1; number <= infos.size(); ++number)
    client.publish({concat(topics_.tele, "INFO", number),
                    JsonObject().add(concat("Info", number), infos.at(number - 1).text()).text()});
}

void Presence::publish_discovery() {
  const bool is_hidden = facts_.number("SetOption19") != 0;
  const auto publish = [&](const char* part, const std::string& payload) {
    const Message message{concat("tasmota/discovery/", facts_["Mac"], "/", part), is_hidden ? "" : payload, true};
    const auto [known, is_new] = discovered_.try_emplace(part, message.payload);
    if (std::exchange(known->second, message.payload) != message.payload || is_new) client.publish(message);
  };
  publish("config", configuration());
  // Until programs have been asked for their values, the message of the last run stays, and with it their entities.
  if (const std::string sample = facts_["SensorSample"]; !sample.empty() || is_hidden)
    publish("sensors", concat(R"({"sn":)", sample, R"(,"ver":1})"));
}

std::string Presence::configuration() const {
  const std::string outputs = facts_["Outputs"];
  const auto has = [&](const char* kind, int number) { return facts_.number(concat(kind, number)) != 0; };
  const auto is_output = [&](int number) { return number <= std::ssize(outputs); };
  JsonObject options;
  for (const int number : {4, 11, 13, 17, 20, 30, 68, 73, 82, 114, 117}) {
    // Home Assistant would speak to the device in a way that the others promise, and it does not have.
    const bool is_real = number == 4 || number == 13 || number == 30 || number == 73 || number == 114;
    options.add_number(concat(number), is_real && has("SetOption", number) ? 1 : 0);
  }
  const bool has_light = outputs.ends_with('2');
  JsonObject config;
  config.add_text("ip", facts_["IPAddress"]).add_text("dn", facts_["DeviceName"]);
  config.add("fn", array_of([&](int number) {
               return is_output(number) ? json_text(facts_[concat("FriendlyName", number)]) : "null";
             }));
  config.add_text("hn", facts_["Hostname"]).add_text("mac", facts_["Mac"]);
  config.add_members(
      R"("md":"mote","ty":0,"if":0,"cam":0,"ofln":"Offline","onln":"Online","state":["OFF","ON","TOGGLE","HOLD"])");
  config.add_text("sw", facts_["Version"].substr(0, facts_["Version"].find('('))).add_text("t", facts_["Topic"]);
  config.add_text("ft", facts_["FullTopic"]).add("tp", R"(["cmnd","stat","tele"])");
  config.add("rl", array_of([&](int number) { return is_output(number) ? outputs.substr(number - 1, 1) : "0"; }));
  config.add("swc", array_of([&](int number) {
               return has("Switch", number) && has("SetOption", 114)
                          ? concat(facts_.number(concat("SwitchMode", number)))
                          : "-1";
             }));
  config.add("swn", array_of([](int /*number*/) { return "null"; }));
  config.add("btn", array_of([&](int number) { return has("Button", number) && has("SetOption", 73) ? "1" : "0"; }));
  config.add("so", options.text()).add_number("lk", has_light ? 1 : 0).add_number("lt_st", has_light ? 1 : 0);
  return config.add_members(R"("bat":0,"dslp":0,"sho":[],"sht":[],"ver":1)").text();
}

}  // namespace mote::net
