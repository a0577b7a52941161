// The input, which one program has at a time. A timer runs only while somebody waits for samples.
#pragma once

#include <deque>

#include "card.hpp"

namespace mote::audio {

/// Functions throw a Failure at a program's mistake. None calls its own `done` before it returns.
class Microphone {
 public:
  /// The samples are null after a failure.
  using Done = std::function<void(const std::vector<Sample>* samples)>;
  enum class Wanted { next, latest };

  Microphone(Host host, Card& card) : host_(host), card_(card) {}

  /// Fails if another program has it.
  void check_free(const Slot& owner) const;
  /// Fails unless that program has it.
  void check_begun(const Slot& owner) const;

  /// After `check_free`.
  void begin(const Slot& owner, int rate, Done done);
  /// After `check_begun`. For the latest samples, all before them are dropped.
  void read(std::int64_t count, Wanted wanted, Done done);
  /// Does nothing unless that program has it.
  void end(const Slot& owner);

 private:
  struct Request {
    std::int64_t count;
    Wanted wanted;
    Done done;
    std::vector<Sample> samples{};
  };

  [[nodiscard]] bool belongs_to(const Slot& slot) const { return owner_ && owner_->handle() == slot.handle(); }
  void tick();
  Duration serve();
  void close();

  Host host_;
  Card& card_;
  Duration buffer_ = host_.duration_setting("buffer");
  Port<Input> port_{card_, &Card::open_input};
  Health health_{host_, card_.input_name};
  std::optional<Slot> owner_;
  int rate_ = 0;
  std::deque<Request> requests_;
  Timer timer_{host_, [this] { tick(); }};
};

}  // namespace mote::audio
