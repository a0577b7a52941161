#include "client.hpp"

#include <algorithm>

#include "mote/cpp/failure.hpp"

namespace mote::ble {
namespace {

template <class Items>
std::string list_of(const Items& items) {
  std::string text;
  for (const auto& item : items) text += concat(text.empty() ? "" : ", ", item.uuid.short_text());
  return text.empty() ? "none" : text;
}

}  // namespace

Client::Client(Host host, Radio& radio)
    : host_(host), radio_(radio), limit_(host, [this] { close("no answer has come within ble.timeout"); }) {}

void Client::enqueue(Request request) {
  requests_.push_back(std::move(request));
  starter_.start(host_.now(), {}, MOTE_KEEP_ALIVE);
}

void Client::start_next() {
  if (requests_.empty() || std::exchange(is_working_, true)) return;
  if (!is_open_ && requests_.front().failure != Code::connect_failed) return conclude("it is not connected");
  limit_.start(host_.now() + host_.duration_setting("timeout"), {}, radio_.timer_flags());
  std::function(requests_.front().start)();
}

void Client::finish(Code code, const std::string& problem) {
  limit_.stop();
  is_working_ = false;
  results_.add([code, done = std::move(requests_.front().done),
                text = problem.empty() ? "" : concat(address_.text(), ": ", problem)] { done(code, text); });
  requests_.pop_front();
  if (!requests_.empty()) starter_.start(host_.now(), {}, MOTE_KEEP_ALIVE);
}

void Client::conclude(const std::string& problem) {
  finish(problem.empty() ? Code::success : requests_.front().failure, problem);
}

void Client::close(const std::string& reason) {
  link_.reset();
  is_open_ = false;
  while (!requests_.empty()) conclude(reason);
}

void Client::connect(Address address, const std::optional<Uuid>& service, Done done) {
  close();
  address_ = address;
  received.clear();
  first_notification.reset();
  has_overflowed_ = false;
  const auto start = [this, service] {
    link_ = radio_.connect(address_, {[this, service] { take_open(service); },
                                      [this](const std::string& bytes) { take_notification(bytes); },
                                      [this](const std::string& problem) { close(problem); }});
  };
  enqueue({Code::connect_failed, start, std::move(done)});
}

void Client::take_open(const std::optional<Uuid>& service) {
  const auto found = std::ranges::find_if(services(), [&](const Service& each) { return each.uuid == service; });
  if (service && found == services().end()) {
    finish(Code::no_service, concat("it has no service ", service->short_text(), ", but ", list_of(services())));
    return close("it is not connected");
  }
  service_ = service ? &*found : nullptr;
  is_open_ = true;
  conclude("");
}

const Characteristic* Client::find(const Uuid& uuid, unsigned properties, Code missing, Code unable) {
  const auto& all = service_->characteristics;
  const auto found = std::ranges::find(all, uuid, &Characteristic::uuid);
  if (found == all.end()) {
    finish(missing, concat("its service has no characteristic ", uuid.short_text(), ", but ", list_of(all)));
  } else if ((found->properties & properties) == 0) {
    finish(unable, concat(uuid.short_text(), unable == Code::cannot_write ? " cannot be written" : " does not notify"));
  } else {
    return &*found;
  }
  return nullptr;
}

void Client::subscribe(const Uuid& uuid, Done done) {
  const auto start = [this, uuid] {
    if (const auto* source = find(uuid, notifies | indicates, Code::nothing_to_subscribe, Code::cannot_notify))
      link_->subscribe(*source, [this](const std::string& problem) { conclude(problem); });
  };
  enqueue({Code::subscribe_failed, start, std::move(done)});
}

void Client::write(const Uuid& uuid, std::string bytes, bool is_stream, Done done) {
  // The queued request keeps the bytes, of which the pieces are views.
  const auto start = [this, uuid, is_stream, kept = std::make_shared<std::string>(std::move(bytes))] {
    const auto* target = find(uuid, writable | takes_commands, Code::nothing_to_write, Code::cannot_write);
    if (target == nullptr) return;
    if (is_stream) return write_pieces(*target, *kept);
    link_->write(*target, *kept, (target->properties & writable) != 0,
                 [this](const std::string& problem) { conclude(problem); });
  };
  enqueue({Code::write_failed, start, std::move(done)});
}

void Client::write_pieces(const Characteristic& target, std::string_view rest) {
  // What fits into one packet on the air. Some devices refuse more, whatever they have agreed to.
  constexpr std::size_t largest_piece = 244;
  const std::string_view piece = rest.substr(0, std::min(link_->payload, largest_piece));
  limit_.start(host_.now() + host_.duration_setting("timeout"), {}, radio_.timer_flags());
  // The response to the last piece shows that all have left.
  const bool needs_response =
      (target.properties & takes_commands) == 0 || (piece.size() == rest.size() && (target.properties & writable) != 0);
  link_->write(target, piece, needs_response,
               [this, &target, left = rest.substr(piece.size())](const std::string& problem) {
                 problem.empty() && !left.empty() ? write_pieces(target, left) : conclude(problem);
               });
}

void Client::await_notification(Done done) {
  if (first_notification) return results_.add([done = std::move(done)] { done(Code::success, ""); });
  enqueue({Code::no_notification, [] {}, std::move(done)});
}

void Client::take_notification(const std::string& bytes) {
  const bool fits = received.size() + bytes.size() <= most_unread;
  if (fits) received += bytes;
  if (!fits && !std::exchange(has_overflowed_, true))
    host_.log(MOTE_LOG_WARNING,
              concat(address_.text(), ": notifications are lost, since the program does not read them"));
  if (!first_notification) first_notification = bytes;
  if (!requests_.empty() && requests_.front().failure == Code::no_notification) conclude("");
}

}  // namespace mote::ble
