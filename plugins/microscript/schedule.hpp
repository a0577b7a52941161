// When a script's blocks run. It starts one at a time, so none interrupts another.
#pragma once

#include <deque>
#include <map>

#include "entries.hpp"

namespace mote::microscript {

class Schedule {
 public:
  /// What has a block run, beside its time.
  enum class Cause : std::uint8_t { trigger, mqtt, lora };

  explicit Schedule(const Slot& slot) : slot_(slot), timer_(slot, [this] { run_next(); }) {}

  /// When the top level begins.
  void start() { birth_ = slot_.host().now(); }
  /// When it has finished.
  void open();
  [[nodiscard]] Duration age() const { return slot_.host().now() - birth_; }
  /// As the script sees it. It wraps.
  [[nodiscard]] std::uint32_t milliseconds() const { return age() / std::chrono::milliseconds(1); }

  /// Without a period it runs only for its cause.
  void add(std::int32_t function, std::optional<Duration> period, Cause cause, std::optional<std::string> label);
  /// False if too many runs are pending.
  bool run_once(std::int32_t function, Duration at_age);
  void trigger(std::string_view label);
  /// Likewise.
  bool deliver(Cause cause, const Entry& entry);

  /// That of the latest handler.
  [[nodiscard]] const Message& message() const { return message_; }

 private:
  /// Runs that are due together go in the order in which they were declared or asked for.
  using Turn = std::pair<Duration, std::uint64_t>;

  struct Block {
    std::int32_t function;
    std::optional<Duration> period;
    Cause cause;
    std::optional<std::string> label;
    std::uint64_t rank;
    std::optional<Turn> turn{};
  };

  struct Run {
    std::int32_t function = 0;
    Block* block = nullptr;
    std::optional<Message> message{};
  };

  void plan(Block& block, Turn turn);
  void plan_triggered(std::string_view label);
  void run_next();

  Slot slot_;
  Timer timer_;
  Duration birth_{};
  std::deque<Block> blocks_;
  std::map<Turn, Run> agenda_;
  std::vector<std::string> early_triggers_;
  std::uint64_t last_rank_ = 0;
  std::size_t runs_without_rest_ = 0;
  bool is_open_ = false;
  bool is_running_ = false;
  Message message_;
};

}  // namespace mote::microscript
