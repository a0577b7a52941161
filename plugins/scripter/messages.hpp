// The commands that a script gives, and what it hears of the device: >E, >T, >U and >b.
#pragma once

#include "conventions.hpp"
#include "mote/cpp/device.hpp"
#include "mote/cpp/suspension.hpp"

namespace mote::scripter {

class Running;

class Messages {
 public:
  static constexpr int most_buttons = 32;

  Messages(Running& script, const Slot& slot) : script_(script), slot_(slot) {}

  void start();

  /// The script is held until the command has been taken, but not for a reply that takes longer, which might need the
  /// script. The builtin then gives 1 if the reply to a `+>` has become the caller's message.
  void give(Call call, const std::string& line, CommandKind kind);
  /// Whether it is held for a command of that name, in capitals.
  [[nodiscard]] bool is_giving(std::string_view word) const;

  /// Of the caller's message. An index counts from 1, and 0 is none.
  [[nodiscard]] std::optional<std::string> member(Call call, std::string_view name, std::int32_t index) const;
  void forget_latest(mote_id caller);
  void forget_all(mote_id caller);
  /// Runs that section, if there is one.
  void deliver(const char* section, std::string json);

  /// In >b, a bit for each button that was pressed then.
  std::uint32_t buttons = 0;

 private:
  struct Flight {
    Suspension suspension;
    std::string line;
    CommandKind kind;
    /// For >E. Which of them is the command's own is known only with its reply.
    std::vector<std::string> results{};
    int hops = 0;
  };

  void hear(std::string_view topic, std::string_view payload, std::uint32_t flags);
  void notice(mote_device_event event);
  void hop();
  void land(const std::optional<std::string>& reply);

  Running& script_;
  Slot slot_;
  std::optional<Listener> listener_;
  std::shared_ptr<Flight> flight_;
  Timer hop_{slot_.host(), [this] { hop(); }};
  /// Replies can come after the script has ended.
  std::shared_ptr<bool> life_ = std::make_shared<bool>();
  std::vector<std::pair<mote_id, std::string>> current_;  // with their callers
  bool has_warned_ = false;
};

}  // namespace mote::scripter
