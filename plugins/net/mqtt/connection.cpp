#include "mqtt/connection.hpp"

#include <mosquitto.h>
#include <netdb.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "mote/cpp/descriptor.hpp"

namespace mote::net {
namespace {

using namespace std::chrono_literals;
using Steady = std::chrono::steady_clock;

constexpr auto longest_handshake = 10s;
constexpr int packets_in_a_turn = 64;
constexpr int bad_password = 4;
constexpr int not_authorised = 5;
constexpr int refused_subscription = 0x80;

const char* text_or_null(const std::optional<std::string>& text) { return text ? text->c_str() : nullptr; }

std::string explain(int result) {
  if (result == MOSQ_ERR_ERRNO) return error_text(errno);
  if (result == MOSQ_ERR_EAI) return "the host cannot be found";
  if (result == MOSQ_ERR_CONN_LOST) return "it has hung up";
  return result == MOSQ_ERR_KEEPALIVE || result == MOSQ_ERR_NO_CONN ? "it does not answer"
                                                                    : ::mosquitto_strerror(result);
}

bool is_text(const std::string& topic) {
  return !topic.empty() && topic.size() <= UINT16_MAX &&
         ::mosquitto_validate_utf8(topic.data(), static_cast<int>(topic.size())) == MOSQ_ERR_SUCCESS;
}

}  // namespace

void check_topic(const std::string& topic) {
  if (!is_text(topic) || topic.find_first_of("+#") != std::string::npos)
    fail("a topic to publish on is a text in UTF-8, without + and #");
}

void check_filter(const std::string& filter) {
  if (!is_text(filter) || ::mosquitto_sub_topic_check(filter.c_str()) != MOSQ_ERR_SUCCESS)
    fail("a topic to subscribe to is a text in UTF-8, in which + is a whole level and # the last");
}

bool matches(const std::string& filter, const std::string& topic) {
  bool result = false;
  return ::mosquitto_topic_matches_sub(filter.c_str(), topic.c_str(), &result) == MOSQ_ERR_SUCCESS && result;
}

Broker::Broker(Host runtime, const Reach& reach)
    : host(runtime.setting("mqtt.host").value_or("")),
      has_tls(runtime.flag_setting("mqtt.tls")),
      port(std::stoi(runtime.setting("mqtt.port").value_or(has_tls ? "8883" : "1883"))),
      user(runtime.setting("mqtt.user")),
      password(runtime.setting("mqtt.password")),
      certificate(runtime.setting("mqtt.certificate")),
      key(runtime.setting("mqtt.key")),
      authorities(reach.own_certificates),
      is_verified(reach.verifies(host)),
      keepalive(static_cast<int>(runtime.duration_setting("mqtt.keepalive") / 1s)) {
  if (runtime.is_sealed()) return;
  if (host.find_first_of("/ ") != std::string::npos || std::ranges::count(host, ':') == 1)
    throw BadSetting("mqtt.host", "is only a name or an address; there are mqtt.port and mqtt.tls for the rest");
  if (const auto id = runtime.setting("mqtt.client"); id && !is_text(*id))
    throw BadSetting("mqtt.client", "is a text in UTF-8, without control characters");
  if (password && !user) throw BadSetting("mqtt.password", "needs a mqtt.user");
  if ((certificate || key) && !(certificate && key && has_tls))
    throw BadSetting(certificate ? "mqtt.certificate" : "mqtt.key",
                     "needs mqtt.certificate, mqtt.key and mqtt.tls together");
  for (const auto& [name, path] : {std::pair{"mqtt.certificate", certificate}, {"mqtt.key", key}}) {
    if (path && ::access(path->c_str(), R_OK) != 0)
      throw BadSetting(name, concat("cannot be read: ", error_text(errno)));
  }
}

Connection::Connection() : client_(nullptr, ::mosquitto_destroy) {
  [[maybe_unused]] static const int once = ::mosquitto_lib_init();
}

Connection::~Connection() { watch_.reset(); }

int Connection::configure(const Broker& broker, const Message& will) {
  mosquitto* client = client_.get();
  ::mosquitto_connect_callback_set(
      client, [](mosquitto*, void* self, int answer) { static_cast<Connection*>(self)->answer_ = answer; });
  ::mosquitto_publish_callback_set(
      client, [](mosquitto*, void* self, int id) { static_cast<Connection*>(self)->acknowledged_.push_back(id); });
  ::mosquitto_message_callback_set(client, [](mosquitto*, void* self, const mosquitto_message* message) {
    const auto* payload = static_cast<const char*>(message->payload);
    static_cast<Connection*>(self)->received_.push_back(
        {message->topic, {payload, payload + message->payloadlen}, message->retain});
  });
  ::mosquitto_subscribe_callback_set(client, [](mosquitto*, void* user, int id, int count, const int* granted) {
    auto& self = *static_cast<Connection*>(user);
    const auto asked = self.subscribing_.extract(id);
    if (asked && count > 0 && *granted == refused_subscription)
      self.host_->log(MOTE_LOG_WARNING, "the MQTT broker refuses the subscription to " + asked.mapped());
  });
  ::mosquitto_log_callback_set(client, [](mosquitto*, void* self, int level, const char* text) {
    std::string& first = static_cast<Connection*>(self)->tls_error_;
    const std::string_view line = text;
    if (level == MOSQ_LOG_ERR && first.empty()) first = line.substr(line.rfind(':') + 1);
  });
  ::mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
  ::mosquitto_will_set(client, will.topic.c_str(), static_cast<int>(will.payload.size()), will.payload.data(), 1, true);
  const int result = ::mosquitto_username_pw_set(client, text_or_null(broker.user), text_or_null(broker.password));
  if (result != MOSQ_ERR_SUCCESS || !broker.has_tls) return result;
  ::mosquitto_tls_opts_set(client, broker.is_verified ? SSL_VERIFY_PEER : SSL_VERIFY_NONE, nullptr, nullptr);
  ::mosquitto_tls_insecure_set(client, !broker.is_verified);
  // Otherwise OpenSSL would ask the terminal for a key's pass phrase.
  const auto no_pass_phrase = [](char*, int, int, void*) { return 0; };
  return ::mosquitto_tls_set(client, text_or_null(broker.authorities), Reach::system_certificates,
                             text_or_null(broker.certificate), text_or_null(broker.key), no_pass_phrase);
}

/// The library's own loop uses select, which cannot take a descriptor above 1023.
int Connection::await_answer() {
  for (const auto limit = Steady::now() + longest_handshake; Steady::now() < limit;) {
    if (const int result = ::mosquitto_loop_write(client_.get(), 1)) return result;
    pollfd socket{::mosquitto_socket(client_.get()), POLLIN, 0};
    ::poll(&socket, 1, 100);
    if (const int result = ::mosquitto_loop_read(client_.get(), 1); result != MOSQ_ERR_SUCCESS || answer_)
      return result;
    if ((socket.revents & (POLLERR | POLLHUP)) != 0) return MOSQ_ERR_CONN_LOST;
  }
  return MOSQ_ERR_KEEPALIVE;
}

void Connection::open(const Broker& broker, const std::string& client_id, const Message& will) {
  client_.reset(::mosquitto_new(client_id.c_str(), true, this));
  int result = client_ ? configure(broker, will) : MOSQ_ERR_ERRNO;
  if (result == MOSQ_ERR_SUCCESS)
    result = ::mosquitto_connect(client_.get(), broker.host.c_str(), broker.port, broker.keepalive);
  if (result == MOSQ_ERR_SUCCESS) result = await_answer();
  if (answer_.value_or(0) != 0) {
    trouble = Trouble::refused;
    const bool is_login = answer_ == bad_password || answer_ == not_authorised;
    problem = is_login ? "it refuses the login; check net.mqtt.user and net.mqtt.password"
                       : ::mosquitto_connack_string(*answer_);
  } else if (result != MOSQ_ERR_SUCCESS && (result == MOSQ_ERR_TLS || !tls_error_.empty())) {
    trouble = Trouble::tls;
    problem = concat("TLS has failed: ", tls_error_.substr(tls_error_.starts_with(' ') ? 1 : 0),
                     tls_error_.find("verif") != std::string::npos ? Reach::trust_advice : "");
  } else if (result != MOSQ_ERR_SUCCESS) {
    trouble = Trouble::unreachable;
    problem = explain(result);
  } else {
    // It would format a line for each packet.
    ::mosquitto_log_callback_set(client_.get(), nullptr);
  }
}

void Connection::attach(Host host, Events events) {
  host_ = host;
  events_ = std::move(events);
  watch_.emplace(host, [this](std::uint32_t ready) { serve(ready); });
  upkeep_.emplace(host, [this] { serve(0); }).start(host.now() + 1s, 1s);
  update_watch();
}

void Connection::update_watch() {
  const bool has_output = ::mosquitto_want_write(client_.get());
  if (!has_output) unsent_ = 0;
  const std::uint32_t wanted = MOTE_READABLE | (has_output ? MOTE_WRITABLE : 0);
  if (const int socket = ::mosquitto_socket(client_.get()); socket < 0) {
    // A write has failed, and the library has closed it.
    watch_->stop();
    upkeep_->start(host_->now());
  } else if (std::exchange(watched_, wanted) != wanted) {
    watch_->start(socket, wanted);
  }
}

/// With no events it is the time for upkeep.
void Connection::serve(std::uint32_t events) {
  mosquitto* client = client_.get();
  int result = events == 0 ? ::mosquitto_loop_misc(client) : MOSQ_ERR_SUCCESS;
  if (result == MOSQ_ERR_SUCCESS && (events & MOTE_WRITABLE) != 0) result = ::mosquitto_loop_write(client, 1);
  for (int count = 1; result == MOSQ_ERR_SUCCESS && events != MOTE_WRITABLE; ++count) {
    const std::size_t before = received_.size() + acknowledged_.size();
    result = ::mosquitto_loop_read(client, 1);
    // What TLS has decrypted already makes no descriptor readable.
    const auto* tls = static_cast<const SSL*>(::mosquitto_ssl_get(client));
    const bool has_more = tls != nullptr && ::SSL_pending(tls) > 0;
    if (!has_more && (count >= packets_in_a_turn || received_.size() + acknowledged_.size() == before)) break;
  }
  const std::string reason = explain(result);
  for (const int id : std::exchange(acknowledged_, {})) events_.acknowledged(id);
  for (const Message& message : std::exchange(received_, {})) events_.received(message);
  if (result != MOSQ_ERR_SUCCESS) return std::function(events_.lost)(reason);
  update_watch();
}

int Connection::publish(const Message& message, bool is_acknowledged) {
  int id = 0;
  const int result =
      ::mosquitto_publish(client_.get(), &id, message.topic.c_str(), static_cast<int>(message.payload.size()),
                          message.payload.data(), is_acknowledged ? 1 : 0, message.is_retained);
  // The library reports these too, as soon as they have left.
  if (!is_acknowledged) std::erase(acknowledged_, id);
  unsent_ += message.size();
  update_watch();
  return result == MOSQ_ERR_SUCCESS ? id : 0;
}

void Connection::subscribe(const std::string& filter) {
  if (int id = 0; ::mosquitto_subscribe(client_.get(), &id, filter.c_str(), 0) == MOSQ_ERR_SUCCESS)
    subscribing_[id] = filter;
  update_watch();
}

void Connection::unsubscribe(const std::string& filter) {
  ::mosquitto_unsubscribe(client_.get(), nullptr, filter.c_str());
  update_watch();
}

/// Closing a socket with input that was not read resets it, and the broker may then lose what it has not read either.
void Connection::close() {
  watch_->stop();
  const Descriptor socket(::dup(::mosquitto_socket(client_.get())));
  ::mosquitto_disconnect(client_.get());
  for (const auto limit = Steady::now() + 1s; socket.is_open() && Steady::now() < limit;) {
    const bool has_output = ::mosquitto_socket(client_.get()) >= 0 && ::mosquitto_want_write(client_.get());
    pollfd ready{socket.get(), static_cast<short>(has_output ? POLLOUT : POLLIN), 0};
    ::poll(&ready, 1, 50);
    std::array<char, 4096> unread{};
    if (has_output ? ::mosquitto_loop_write(client_.get(), 1) != MOSQ_ERR_SUCCESS
                   : ready.revents != 0 && ::read(socket.get(), unread.data(), unread.size()) <= 0) {
      return;
    }
  }
}

}  // namespace mote::net
