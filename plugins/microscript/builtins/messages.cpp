// What a script sends and receives.
#include "builtins/builtins.hpp"

namespace mote::microscript {
namespace {

constexpr int longest_notification = 32;

std::string marker_value(const Facts& facts, std::string_view marker) {
  if (marker != "$MACADDR") return facts[marker == "$NAME" ? "Topic" : "IPAddress"];
  std::string address = facts["Mac"];
  for (std::size_t at = 2; at < address.size(); at += 3) address.insert(at, ":");
  return address;
}

std::string with_markers(const Running& script, std::string text) {
  for (const std::string_view marker : {"$NAME", "$MACADDR", "$IPADDR"}) {
    for (std::size_t at = 0; (at = text.find(marker, at)) != std::string::npos;) {
      const std::string value = marker_value(script.controller.facts, marker);
      text.replace(at, marker.size(), value);
      at += value.size();
    }
  }
  return text;
}

std::string topic_for(const Running& script, const char* purpose) {
  return with_markers(script, *script.slot.host().setting(concat("topics.", purpose)));
}

std::string payload_of(const std::vector<Item>& items) {
  if (items.size() < 2) return items.empty() ? "" : items[0].text;
  bool is_object = items.size() % 2 == 0;
  for (std::size_t index = 0; index < items.size(); index += 2) is_object = is_object && !items[index].number;
  std::string json;
  for (std::size_t index = 0; index < items.size(); ++index) {
    if (index > 0) json += is_object && index % 2 == 1 ? ':' : ',';
    json += items[index].number ? json_of(*items[index].number) : json_text(items[index].text);
  }
  return is_object ? concat("{", json, "}") : concat("[", json, "]");
}

void check_queued(Call call, bool is_queued) {
  if (!is_queued) call.warn("a message is dropped, for too many are waiting");
}

void publish(Call call, Running& script, std::string_view topic, std::string_view shape, Values values) {
  std::vector<Item> items = items_of(shape, values);
  for (Item& item : items) item.text = with_markers(script, std::move(item.text));
  check_queued(call, script.outbox.publish(with_markers(script, std::string(topic)), payload_of(items)));
}

void notify(Call call, Running& script, std::string_view shape, Values values) {
  std::string text = with_markers(script, joined(shape, values));
  std::size_t length = 0;
  for (int count = 0; count < longest_notification && length < text.size(); ++count)
    length += std::max<std::size_t>(utf8_length(std::string_view(text).substr(length)), 1);
  text.resize(length);
  Telegram& telegram = script.controller.telegram;
  check_queued(
      call, telegram.is_configured() ? telegram.send(text) : script.outbox.publish(topic_for(script, "notify"), text));
}

void report(Call call, Running& script) {
  check_queued(call, script.outbox.publish(topic_for(script, "ioreport"), script.controller.board.report()));
}

void key_filter(Running& script, TextBuffer filter) {
  filter.assign((script.key_topic = topic_for(script, "keys") + '/') + '#');
}
void attribute_filter(Running& script, TextBuffer filter) {
  filter.assign(script.attribute_filter = topic_for(script, "attributes"));
}
void uplink_filter(Running& script, TextBuffer filter) {
  filter.assign(script.uplink_filter = topic_for(script, "uplinks"));
}

void deliver(Call call, Running& script, std::string_view topic, std::string_view payload) {
  const auto hand_over = [&](Schedule::Cause cause, const std::vector<Entry>& entries) {
    for (const Entry& entry : entries) check_queued(call, script.schedule.deliver(cause, entry));
  };
  if (topic_matches(script.uplink_filter, topic)) {
    hand_over(Schedule::Cause::lora, uplink_entries(payload));
  } else if (topic_matches(script.attribute_filter, topic)) {
    hand_over(Schedule::Cause::mqtt, attribute_entries(payload));
  } else if (topic.starts_with(script.key_topic)) {
    hand_over(Schedule::Cause::mqtt, {{std::string(topic.substr(script.key_topic.size())), Message::parse(payload)}});
  }
}

template <bool Message::*Flag>
bool flag(const Running& script) {
  return script.schedule.message().*Flag;
}

void value(const Running& script, MutableInts cell) { fill(cell, script.schedule.message().value); }

constexpr auto builtins = std::array{
    function<publish>("microscript.publish", "topic, shape, values", "Publish one value, or several as JSON."),
    function<notify>("microscript.notify", "shape, values", "Send a short text, by MQTT or Telegram."),
    function<report>("microscript.ioreport", "", "Publish the inputs and outputs."),
    function<key_filter>("microscript.key_filter", "filter", "What to subscribe to for keys."),
    function<attribute_filter>("microscript.attribute_filter", "filter", "Likewise for attributes."),
    function<uplink_filter>("microscript.uplink_filter", "filter", "Likewise for uplinks."),
    function<deliver>("microscript.deliver", "topic, payload", "Have the handlers of a message run."),
    function<flag<&Message::is_on>>("microscript.msg_is_on", "", "1 if the latest payload was on or true."),
    function<flag<&Message::is_off>>("microscript.msg_is_off", "", "1 if it was off or false."),
    function<flag<&Message::is_number>>("microscript.msg_is_number", "", "1 if it was a number."),
    function<value>("microscript.msg_value", "cell", "Fill the cell with the latest value that a payload had."),
};

}  // namespace

BuiltinTable message_builtins() { return builtins; }

}  // namespace mote::microscript
