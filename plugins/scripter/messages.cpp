#include "messages.hpp"

#include <strings.h>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/json_path.hpp"
#include "running.hpp"

namespace mote::scripter {

void Messages::start() {
  const auto has = [this](const char* section) { return slot_.find_function(section).has_value(); };
  Listener::OnMessage on_message;
  if (has(">E") || has(">T") || has(">U")) on_message = std::bind_front(&Messages::hear, this);
  listener_.emplace(slot_.host(), std::bind_front(&Messages::notice, this), on_message, true);
}

void Messages::notice(mote_device_event event) {
  const Facts& facts = script_.scripts.facts;
  if (event == MOTE_DEVICE_NETWORK)
    ++(facts.number("Network") != 0 ? script_.network_arrivals : script_.network_losses);
  const auto function = event == MOTE_DEVICE_BUTTON && script_.scripts.is_on ? slot_.find_function(">b") : std::nullopt;
  if (!function) return;
  std::uint32_t pressed = 0;
  for (int number = most_buttons; number > 0; --number)
    pressed = pressed << 1 | facts.number(concat("Pressed", number));
  script_.perform([this, pressed, function = *function](Call call) {
    buttons = pressed;
    call.call_instead(function);
  });
}

void Messages::hear(std::string_view topic, std::string_view payload, std::uint32_t flags) {
  if (!payload.starts_with('{') || (flags & (MOTE_MESSAGE_STAT | MOTE_MESSAGE_TELE)) == 0) return;
  if ((flags & MOTE_MESSAGE_TELE) != 0) return deliver(">T", std::string(payload));
  if (topic.starts_with("STATUS")) return deliver(">U", std::string(payload));
  flight_ ? static_cast<void>(flight_->results.emplace_back(payload)) : deliver(">E", std::string(payload));
}

void Messages::deliver(const char* section, std::string json) {
  const auto function = script_.scripts.is_on ? slot_.find_function(section) : std::nullopt;
  if (!function) return;
  const auto run = [this, function = *function, json = std::move(json)](Call call) {
    current_.emplace_back(call.caller(), json);
    call.call_instead(function);
  };
  if (!script_.perform(run) && !std::exchange(has_warned_, true))
    slot_.host().log(MOTE_LOG_WARNING, concat(slot_.name(), " is too busy for its section ", section,
                                              ", or is stopping, and misses a message"));
}

void Messages::give(Call call, const std::string& line, CommandKind kind) {
  if (flight_) land({});
  const Host host = call.host();
  flight_ = std::make_shared<Flight>(Flight{Suspension(call, MOTE_HOLD_SLOT | MOTE_VIRTUAL_WAIT), line, kind});
  const bool is_quiet = kind == CommandKind::quiet;
  if (!is_quiet && script_.log_level <= 2)
    host.log(MOTE_LOG_INFO, concat("SCR: performs ", line.substr(0, line.find(' '))));
  const auto take_reply = [this, host, kind, is_quiet, flight = std::weak_ptr(flight_),
                           life = std::weak_ptr(life_)](const std::string& json) {
    // Nobody else would see a refusal.
    const bool is_shown = !is_quiet || json.starts_with(R"({"Command":)");
    if (!json.empty()) host.log(is_shown ? MOTE_LOG_INFO : MOTE_LOG_DEBUG, "RSL: RESULT = " + json);
    if (!flight.expired()) return land(json);
    // Any other late reply reaches >E as a result, but a status is published as none.
    if (!life.expired() && kind == CommandKind::heard && json.starts_with(R"({"Status)")) deliver(">E", json);
  };
  script_.scripts.sender.execute(is_quiet && !line.starts_with('_') ? '_' + line : line, take_reply);
  hop_.start(host.now(), {}, MOTE_KEEP_ALIVE);
}

void Messages::hop() {
  // A reply that is given at once takes two turns of the loop to arrive, and one that has the sensors' values a third.
  const int most_hops = flight_->kind == CommandKind::heard ? 3 : 2;
  ++flight_->hops < most_hops ? hop_.start(slot_.host().now(), {}, MOTE_KEEP_ALIVE) : land({});
}

bool Messages::is_giving(std::string_view word) const {
  return flight_ && ::strncasecmp(flight_->line.c_str(), word.data(), word.size()) == 0;
}

void Messages::land(const std::optional<std::string>& reply) {
  hop_.stop();
  Flight flight = std::move(*std::exchange(flight_, nullptr));
  if (const auto own = std::ranges::find(flight.results, reply); own != flight.results.end()) flight.results.erase(own);
  for (std::string& result : flight.results) deliver(">E", std::move(result));
  flight.suspension.resume([&](Call call) {
    const bool is_heard = flight.kind == CommandKind::heard && reply && !reply->empty();
    if (is_heard) current_.emplace_back(call.caller(), *reply);
    return is_heard ? 1 : 0;
  });
}

std::optional<std::string> Messages::member(Call call, std::string_view name, std::int32_t index) const {
  const auto message =
      std::find_if(current_.rbegin(), current_.rend(), [&](const auto& entry) { return entry.first == call.caller(); });
  if (message == current_.rend() || index < 0) return std::nullopt;
  std::string path = index > 0 ? concat(name, "#", index - 1) : std::string(name);
  auto value = find_in_json(message->second, path);
  if (!value && path.find('_') != std::string::npos) {
    // No name can have a dash, as DS18B20-1 has.
    std::ranges::replace(path, '_', '-');
    value = find_in_json(message->second, path);
  }
  if (value == "ON" || value == "OFF") return value == "ON" ? "1" : "0";
  return value;
}

void Messages::forget_latest(mote_id caller) {
  const auto message =
      std::find_if(current_.rbegin(), current_.rend(), [&](const auto& entry) { return entry.first == caller; });
  if (message != current_.rend()) current_.erase(std::next(message).base());
}

void Messages::forget_all(mote_id caller) {
  std::erase_if(current_, [&](const auto& entry) { return entry.first == caller; });
}

}  // namespace mote::scripter
