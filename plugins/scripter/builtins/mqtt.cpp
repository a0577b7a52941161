// `subscribe`: variables that MQTT messages set.
#include "builtins/builtins.hpp"
#include "mote/cpp/json_path.hpp"

namespace mote::scripter {
namespace {

/// MQTT 3.1.1, section 4.7.
bool matches(std::string_view filter, std::string_view topic) {
  while (filter != "#") {
    const bool filter_goes_on = filter.find('/') != std::string_view::npos;
    const bool topic_goes_on = topic.find('/') != std::string_view::npos;
    const std::string_view wanted = take_field(filter, "/");
    if (wanted != take_field(topic, "/") && wanted != "+") return false;
    if (!filter_goes_on || !topic_goes_on) return filter_goes_on == topic_goes_on || filter == "#";
  }
  return true;
}

void subscribe(Call call, Running& script, std::string_view parameters, TextBuffer topic) {
  const std::string variable(trimmed(take_field(parameters, ",")));
  if (!script.has_variable(variable))
    call.warn(concat("write 'subscribe variable, topic'; '", variable, "' is no variable"));
  Running::Subscription subscription{std::string(trimmed(take_field(parameters, ","))),
                                     std::string(trimmed(parameters))};
  std::ranges::replace(subscription.key, '.', '#');
  topic.assign(subscription.topic);
  if (script.has_variable(variable)) script.subscriptions[variable] = std::move(subscription);
}

bool unsubscribe(Running& script, std::string_view variable, TextBuffer topic) {
  auto& all = script.subscriptions;
  while (const auto ended = trimmed(variable).empty() && !all.empty() ? all.extract(all.begin())
                                                                      : all.extract(std::string(trimmed(variable)))) {
    const std::string& filter = ended.mapped().topic;
    if (std::ranges::none_of(all, [&](const auto& other) { return other.second.topic == filter; }))
      return topic.assign(filter), true;
  }
  return false;
}

void deliver(const Running& script, std::string_view topic, std::string_view payload) {
  for (const auto& [variable, subscription] : script.subscriptions) {
    if (!matches(subscription.topic, topic)) continue;
    const auto value = subscription.key.empty() ? std::string(payload) : find_in_json(payload, subscription.key);
    if (value) script.assign(variable, *value);
  }
}

constexpr auto builtins = std::array{
    function<subscribe>("scripter.subscribe", "parameters, buffer", "Note `variable, topic, key`. Gives the topic."),
    function<unsubscribe>("scripter.unsubscribe", "variable, buffer",
                          "Undo that, for all if there is no name. 1 for each topic that is no longer needed."),
    function<deliver>("scripter.deliver", "topic, payload", "Set the variables of a message."),
};

}  // namespace

BuiltinTable mqtt_builtins() { return builtins; }

}  // namespace mote::scripter
