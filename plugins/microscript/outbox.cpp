#include "outbox.hpp"

#include <array>
#include <cctype>

#include "mote/cpp/failure.hpp"

namespace mote::microscript {
namespace {

constexpr std::size_t most_messages = 4096;
constexpr std::size_t most_notifications = 64;
constexpr std::size_t longest_reply = 64 << 10;
constexpr Duration longest_wait = std::chrono::seconds(30);

/// RFC 3986, section 2.1.
std::string percent_encoded(std::string_view text) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string result;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < 0x80 && (std::isalnum(code) != 0 || std::string_view("-_.:").find(letter) != std::string_view::npos)) {
      result += letter;
    } else {
      result += {'%', digits[code >> 4], digits[code & 15]};
    }
  }
  return result;
}

}  // namespace

bool Outbox::publish(std::string topic, std::string payload) {
  if (messages_.size() == most_messages) return false;
  messages_.emplace_back(std::move(topic), std::move(payload));
  send_next();
  return true;
}

void Outbox::send_next() {
  if (is_sending_ || messages_.empty()) return;
  const auto function = slot_.find_function("microscript.send");
  if (!function) return messages_.clear();
  const std::array arguments{make_value(messages_.front().first), make_value(messages_.front().second)};
  is_sending_ = slot_.fire(*function, MOTE_FIRE_EVENT, arguments, [this](bool /*completed*/, mote_scalar /*result*/) {
    is_sending_ = false;
    send_next();
  });
  if (is_sending_) messages_.pop_front();
}

Telegram::Telegram(Host host)
    : host_(host),
      token_(percent_encoded(host.setting("telegram.token").value_or(""))),
      chat_(percent_encoded(host.setting("telegram.chat").value_or(""))),
      limit_(host, [this] {
        fetcher_->cancel(fetcher_->self, fetch_);
        finish("there was no answer in time");
      }) {
  if (is_configured() && chat_.empty()) throw BadSetting("telegram.token", "needs telegram.chat beside it");
}

Telegram::~Telegram() {
  if (fetch_ != 0) fetcher_->cancel(fetcher_->self, fetch_);
}

bool Telegram::send(std::string text) {
  if (texts_.size() == most_notifications) return false;
  texts_.push_back(std::move(text));
  static_cast<void>(host_.load_service<mote_fetch>(MOTE_FETCH_SERVICE, MOTE_FETCH_VERSION));
  follow_services();
  send_next();
  return true;
}

void Telegram::follow_services() {
  const auto* found = host_.find_service<mote_fetch>(MOTE_FETCH_SERVICE, MOTE_FETCH_VERSION);
  if (std::exchange(fetcher_, found) != found && fetch_ != 0) finish("the pack net has been unloaded");
}

void Telegram::send_next() {
  if (fetch_ != 0 || texts_.empty()) return;
  const std::string url = concat(*host_.setting("telegram.url"), "/bot", token_, "/sendMessage?chat_id=", chat_,
                                 "&text=", percent_encoded(texts_.front()));
  texts_.pop_front();
  if (fetcher_ == nullptr) return finish("the manifest lacks the pack net");
  const auto done = [](void* user, const char* problem, const char* /*bytes*/, std::size_t /*count*/) {
    auto& self = *static_cast<Telegram*>(user);
    self.host_.guard([&] { self.finish(problem != nullptr ? problem : ""); });
  };
  fetch_ = fetcher_->start(fetcher_->self, url.c_str(), longest_reply, done, this);
  limit_.start(host_.now() + longest_wait, {}, MOTE_KEEP_ALIVE);
}

void Telegram::finish(std::string problem) {
  fetch_ = 0;
  limit_.stop();
  if (const std::size_t secret = problem.find(token_); secret != std::string::npos)
    problem.replace(secret, token_.size(), "***");
  if (!problem.empty()) host_.log(MOTE_LOG_WARNING, "Telegram did not get a notification: " + problem);
  send_next();
}

}  // namespace mote::microscript
