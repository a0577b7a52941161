#include "mqtt/client.hpp"

#include <algorithm>

namespace mote::net {
namespace {

using namespace std::chrono_literals;
using Trouble = Connection::Trouble;

constexpr Duration first_pause = 500ms;
constexpr Duration longest_pause = 30s;
/// Two clients with one id throw each other out at once, and must not do so twice a second.
constexpr Duration lasting_connection = 5s;
constexpr Duration longest_silence = 5s;

}  // namespace

Subscriber::Subscriber(Client& shared) : client(shared) { client.subscribers_.push_back(this); }

Subscriber::~Subscriber() {
  unsubscribe_all();
  std::erase(client.subscribers_, this);
}

void Subscriber::subscribe(const std::string& filter) {
  if (filters_.insert(filter).second && client.connection_) client.connection_->subscribe(filter);
}

void Subscriber::unsubscribe(const std::string& filter) {
  filters_.erase(filter);
  if (client.connection_ && !client.is_wanted(filter)) client.connection_->unsubscribe(filter);
}

void Subscriber::unsubscribe_all() {
  for (const std::string& filter : std::set(filters_)) unsubscribe(filter);
}

Client::Client(Host host, Errands& errands, const Reach& reach)
    : broker(host, reach),
      queue_size(host.integer_setting("mqtt.queue")),
      host_(host),
      errands_(errands),
      retry_(host, [this] { attempt(); }),
      patience_(
          host,
          [this] { go_down(Trouble::unreachable, concat("the MQTT broker ", broker.name(), " does not answer")); }),
      acknowledgements_(host, [] {}),
      agenda_(host) {}

bool Client::is_wanted(const std::string& filter) const {
  return std::ranges::any_of(subscribers_,
                             [&](const Subscriber* subscriber) { return subscriber->filters_.contains(filter); });
}

// Connecting

void Client::start(std::string client_id, Message will, const std::string& last_words) {
  is_starting_ = is_starting_ || is_connected_ || !lifeline_;
  if (is_connected_) {
    send({will_.topic, last_words, true}, false);
    if (connection_) connection_->close();
    go_down(Trouble::none, "");
  }
  client_id_ = std::move(client_id);
  will_ = std::move(will);
  is_outdated_ = is_attempting_;
  lifeline_.emplace(host_);
  retry_.start(host_.now(), {}, MOTE_KEEP_ALIVE);
}

void Client::stop() {
  if (is_connected_) send(will_, false);
  if (connection_) std::exchange(connection_, nullptr)->close();
  if (is_connected_ || kept_.empty() || host_.is_sealed()) return;
  host_.log(MOTE_LOG_WARNING, concat(kept_.size(), " telemetry messages have not reached the MQTT broker"));
}

void Client::retry() {
  if (lifeline_ && !is_connected_) retry_.start(host_.now());
}

/// One at a time, or one that succeeds late would throw out its successor.
void Client::attempt() {
  if (is_attempting_ || is_connected_) return;
  if (host_.is_sealed()) return is_simulated_up_ ? go_up() : go_down(Trouble::unreachable, "the MQTT broker is down");
  const auto opened = std::make_shared<Connection>();
  retry_.start(host_.now() + longest_pause);
  errands_.run([opened, given = broker, id = client_id_, will = will_] { opened->open(given, id, will); },
               [this, opened] { take(opened); });
  is_attempting_ = true;
  patience_.start(host_.now() + longest_silence, {}, MOTE_REAL_TIME | MOTE_KEEP_ALIVE);
}

void Client::take(const std::shared_ptr<Connection>& opened) {
  is_attempting_ = false;
  patience_.stop();
  if (std::exchange(is_outdated_, false)) return attempt();
  if (opened->trouble != Trouble::none)
    return go_down(opened->trouble, concat("cannot use the MQTT broker ", broker.name(), ": ", opened->problem));
  connection_ = opened;
  connection_->attach(host_, {[this](const Message& message) { deliver(message); }, [this](int id) { acknowledge(id); },
                              [this](const std::string& reason) {
                                go_down(Trouble::unreachable,
                                        concat("the MQTT broker ", broker.name(), " is gone: ", reason));
                              }});
  go_up();
}

void Client::go_up() {
  is_connected_ = true;
  connected_at_ = host_.now();
  retry_.stop();
  if (connection_ || logged_ != Trouble::none)
    host_.log(MOTE_LOG_INFO, concat("connected to the MQTT broker", connection_ ? " " + broker.name() : ""));
  logged_ = Trouble::none;
  has_dropped_ = false;
  std::set<std::string> filters;
  for (const Subscriber* subscriber : subscribers_)
    filters.insert(subscriber->filters_.begin(), subscriber->filters_.end());
  for (const std::string& filter : connection_ ? filters : std::set<std::string>()) connection_->subscribe(filter);
  for (Subscriber* subscriber : subscribers_) subscriber->connection_changed();
  send_kept();
  end_start();
}

void Client::go_down(Trouble trouble, const std::string& message) {
  connection_.reset();
  acknowledgements_.stop();
  for (Kept& kept : kept_) kept.id = 0;
  if (std::exchange(is_connected_, false)) {
    if (host_.now() - connected_at_ >= lasting_connection) pause_ = {};
    for (Subscriber* subscriber : subscribers_) subscriber->connection_changed();
  }
  if (trouble == Trouble::none) return;
  if (std::exchange(logged_, trouble) != trouble) host_.log(MOTE_LOG_WARNING, message + "; mote keeps trying");
  pause_ = std::clamp(2 * pause_, first_pause, longest_pause);
  if (!host_.is_sealed()) retry_.start(host_.now() + pause_);
  end_start();
}

void Client::end_start() {
  is_starting_ = false;
  for (const auto& action : std::exchange(waiting_, {})) action();
}

void Client::simulate(bool is_up) {
  if (!host_.is_sealed()) fail("only `mote test` has a broker that a scenario can stop");
  is_simulated_up_ = is_up;
  if (is_up) return retry();
  if (is_connected_) go_down(Trouble::unreachable, "the MQTT broker is gone");
}

// Messages

void Client::deliver(const Message& message) {
  for (Subscriber* subscriber : subscribers_) {
    if (std::ranges::any_of(subscriber->filters_,
                            [&](const std::string& filter) { return matches(filter, message.topic); }))
      subscriber->receive(message);
  }
}

int Client::send(const Message& message, bool is_acknowledged) {
  if (observer) observer(message);
  if (connection_) return connection_->publish(message, is_acknowledged);
  // It takes time, so that a program which answers its own messages does not stop the clock.
  agenda_.add([this, message] { deliver(message); }, 1ms, 0);
  return 1;
}

bool Client::publish(const Message& message) {
  return is_connected_ && !(connection_ && connection_->unsent() > queue_size) && send(message, false) != 0;
}

void Client::publish_surely(Message message) {
  kept_size_ += kept_.emplace_back(Kept{std::move(message)}).message.size();
  for (; kept_size_ > queue_size && kept_.size() > 1; kept_.pop_front()) {
    kept_size_ -= kept_.front().message.size();
    if (!std::exchange(has_dropped_, true))
      host_.log(MOTE_LOG_WARNING,
                "the telemetry that waits for the broker fills net.mqtt.queue, so the oldest is dropped");
  }
  if (is_connected_) send_kept();
}

void Client::send_kept() {
  for (Kept& kept : kept_) {
    if (kept.id == 0) kept.id = send(kept.message, true);
  }
  if (connection_ && !kept_.empty()) acknowledgements_.start(host_.now() + longest_silence, {}, MOTE_REAL_TIME);
  while (!connection_ && !kept_.empty()) acknowledge(kept_.front().id);
}

void Client::acknowledge(int id) {
  const auto kept = std::ranges::find(kept_, id, &Kept::id);
  if (kept == kept_.end()) return;
  kept_size_ -= kept->message.size();
  kept_.erase(kept);
  if (kept_.empty()) acknowledgements_.stop();
}

}  // namespace mote::net
