#include "herald.hpp"

#include "mote/cpp/commands.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/cpp/json_path.hpp"

namespace mote::device {

Herald::Herald(Host host, const Store& store) : store_(store), agenda_(host) {
  const auto observer = [](void* user, const mote_command* command, const char* json, bool is_quiet) noexcept {
    const auto& self = *static_cast<Herald*>(user);
    if (!is_quiet && *json != '\0' && self.is_heard()) self.relay(*command, json);
  };
  command_service(host).observe(host.table(), observer, this);
}

mote_id Herald::listen(const mote_device_listener& listener) {
  listeners_[++last_id_] = listener;
  return last_id_;
}

bool Herald::is_heard() const {
  return std::ranges::any_of(listeners_, [](const auto& entry) { return entry.second.message != nullptr; });
}

bool Herald::is_heard_outside() const {
  return std::ranges::any_of(
      listeners_, [](const auto& entry) { return entry.second.message != nullptr && !entry.second.is_local; });
}

void Herald::for_each_listener(const std::function<void(const mote_device_listener&)>& tell) const {
  for (auto next = listeners_.begin(); next != listeners_.end();) {
    const auto [id, listener] = *next;
    tell(listener);
    next = listeners_.upper_bound(id);
  }
}

void Herald::send(const std::string& topic, const std::string& payload, std::uint32_t flags) const {
  for_each_listener([&](const mote_device_listener& listener) {
    if (listener.message != nullptr) listener.message(listener.user, topic.c_str(), payload.c_str(), flags);
  });
}

void Herald::send_soon(std::string topic, std::string payload, std::uint32_t flags) {
  agenda_.add([this, topic = std::move(topic), payload = std::move(payload), flags] { send(topic, payload, flags); });
}

void Herald::send_result(std::string_view name, const std::string& json) const {
  send(store_.number("SetOption4") != 0 && !name.empty() ? std::string(name) : "RESULT", json, MOTE_MESSAGE_STAT);
}

void Herald::announce(mote_device_event event) {
  if (!coming_.insert(event).second) return;
  agenda_.add([this, event] {
    coming_.erase(event);
    announce_now(event);
  });
}

void Herald::announce_now(mote_device_event event) const {
  for_each_listener([&](const mote_device_listener& listener) {
    if (listener.event != nullptr) listener.event(listener.user, event);
  });
}

void Herald::relay(const mote_command& command, const std::string& json) const {
  const std::string_view word = command.word;
  const std::string_view name = word.substr(0, word.find_last_not_of("0123456789") + 1);
  if (name != "STATUS" || !json.starts_with(R"({"Status)")) return send_result(name, json);
  if (word == "STATUS0") return send("STATUS0", json, MOTE_MESSAGE_STAT);
  for (const auto& [number, key] : status_parts) {
    const auto value = find_in_json(json, key);
    if (!value) continue;
    const std::string suffix = concat(command.number == 8 ? 8 : number);
    send("STATUS" + (number > 0 ? suffix : ""), JsonObject().add(key, *value).text(), MOTE_MESSAGE_STAT);
  }
}

}  // namespace mote::device
