// All that the stack needs of its surroundings, so that it runs without sockets and without a real clock.
#pragma once

#include <chrono>
#include <functional>
#include <map>

#include "wire/tlv.hpp"

namespace mote::matter {

/// Where a packet has come from. The stack only compares and keeps these.
struct PeerAddress {
  Octets host;
  Octets route{};  // all else that a reply needs

  bool operator==(const PeerAddress&) const = default;
};

class Alarm;

class Platform {
 public:
  Platform() = default;
  Platform(const Platform&) = delete;
  Platform& operator=(const Platform&) = delete;
  virtual ~Platform() = default;

  [[nodiscard]] virtual Duration now() const = 0;
  /// Since 1970.
  [[nodiscard]] virtual Duration wall_clock() const = 0;
  virtual void send(const PeerAddress& to, View packet) = 0;
  /// Replaces what is stored, for good. False if it cannot, which it has logged.
  virtual bool save(View state) = 0;
  virtual void log(const std::string& text) = 0;
  /// Has `ring` called at that time, in place of any earlier wish.
  virtual void wake_at(Duration due) = 0;
  /// The window or the fabrics have changed.
  virtual void announce() = 0;
  /// As General Diagnostics lists them.
  [[nodiscard]] virtual Value interfaces() const = 0;

  /// Runs the alarms that are due.
  void ring();

  [[nodiscard]] std::int64_t seconds_since_2000() const {
    return std::chrono::duration_cast<std::chrono::seconds>(wall_clock()).count() - 946'684'800;
  }

 private:
  friend Alarm;
  std::multimap<Duration, Alarm*> alarms_;
};

/// It ends with this object, which its action may destroy.
class Alarm {
 public:
  Alarm(Platform& platform, std::function<void()> action) : platform_(platform), action_(std::move(action)) {}
  Alarm(const Alarm&) = delete;
  Alarm& operator=(const Alarm&) = delete;
  ~Alarm() { stop(); }

  void start(Duration delay = {}) {
    stop();
    place_ = platform_.alarms_.emplace(platform_.now() + std::max(delay, Duration()), this);
    if (place_ == platform_.alarms_.begin()) platform_.wake_at(platform_.alarms_.begin()->first);
  }
  void stop() {
    if (const auto place = std::exchange(place_, std::nullopt)) platform_.alarms_.erase(*place);
  }
  [[nodiscard]] bool is_set() const { return place_.has_value(); }

 private:
  friend Platform;
  Platform& platform_;
  std::function<void()> action_;
  std::optional<std::multimap<Duration, Alarm*>::iterator> place_;
};

inline void Platform::ring() {
  constexpr int most_in_a_turn = 16;
  for (int left = most_in_a_turn; left > 0 && !alarms_.empty() && alarms_.begin()->first <= now(); --left) {
    Alarm& alarm = *alarms_.begin()->second;
    alarm.stop();
    try {
      std::function(alarm.action_)();
    } catch (const Failure& failure) {
      log(failure.what());
    }
  }
  if (!alarms_.empty()) wake_at(alarms_.begin()->first);
}

}  // namespace mote::matter
