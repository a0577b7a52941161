// What the two back ends have in common. Only opening and closing a device may block. All functions throw a Failure.
#pragma once

#include <vector>

#include "mote/cpp/host.hpp"
#include "sound.hpp"

namespace mote::audio {

/// An output that has run empty starts again this much later, so that samples which come at their own pace, as a
/// microphone's do, need not be punctual.
inline constexpr Duration lead_in = std::chrono::milliseconds(60);

struct Device {
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;
};

/// What it has not played when it is destroyed is dropped.
struct Output : Device {
  /// The frames that are yet to be heard.
  virtual std::int64_t queued() = 0;
  virtual std::int64_t room() = 0;
  /// The frames that must still follow for a sound to come out whole, if so much silence has followed it already.
  virtual std::int64_t shortfall(std::int64_t /*silence*/) { return 0; }
  /// No more than there is room for.
  virtual void write(std::span<const Frame> frames) = 0;

  int rate = 0;  // which need not be the one that was asked for
};

/// One whose buffer has overflowed starts afresh.
struct Input : Device {
  virtual std::int64_t available() = 0;
  /// These take no more than is available. `read` appends.
  virtual void read(std::int64_t count, std::vector<Sample>& samples) = 0;
  virtual void skip(std::int64_t count) = 0;
};

class Card : public Device {
 public:
  using Action = std::function<void()>;

  virtual std::unique_ptr<Output> open_output(int rate) = 0;
  virtual std::unique_ptr<Input> open_input(int rate) = 0;
  /// Runs `job` where it may block, after all earlier ones, and then `done` in the loop. That may be at once.
  virtual void run(Action job, Action done) = 0;
  [[nodiscard]] virtual bool is_simulated() const = 0;

  [[nodiscard]] std::uint32_t timer_flags() const { return MOTE_KEEP_ALIVE | (is_simulated() ? 0 : MOTE_REAL_TIME); }

  /// For messages.
  std::string output_name;
  std::string input_name;
};

std::unique_ptr<Card> alsa_card(Host host);
/// libasound keeps its configuration and its plugins until the process ends.
void keep_alsa_loaded();

/// Holds an Output or an Input, which it opens and closes without blocking the loop.
template <class Kind>
class Port {
 public:
  using Open = std::unique_ptr<Kind> (Card::*)(int rate);

  Port(Card& card, Open opener) : card_(card), open_(opener) {}

  /// Null until it is open.
  Kind* open(int rate) {
    if (rate != rate_) {
      close();
      rate_ = rate;
      state_ = std::make_shared<State>();
      const auto job = [&card = card_, opener = open_, state = state_, rate] {
        try {
          state->device = (card.*opener)(rate);
        } catch (const std::exception&) {
          state->failure = std::current_exception();
        }
      };
      card_.run(job, [state = state_] { state->is_done = true; });
    }
    if (state_->is_done && state_->failure) std::rethrow_exception(state_->failure);
    return get();
  }

  void close() {
    if (state_) card_.run([state = std::exchange(state_, {})] { state->device.reset(); }, [] {});
    rate_ = 0;
  }

  [[nodiscard]] Kind* get() const { return state_ && state_->is_done ? state_->device.get() : nullptr; }
  /// The one that was asked for, or 0 if it is closed.
  [[nodiscard]] int rate() const { return rate_; }

 private:
  struct State {
    std::unique_ptr<Kind> device;
    std::exception_ptr failure;
    bool is_done = false;  // until then the rest is the job's
  };

  Card& card_;
  Open open_;
  int rate_ = 0;
  std::shared_ptr<State> state_;
};

/// Notices a device that stands still, and logs a problem once, however often a program tries again.
class Health {
 public:
  Health(Host host, std::string name) : host_(host), name_(std::move(name)) {}

  void report(const std::string& problem) {
    if (std::exchange(problem_, problem) != problem) host_.log(MOTE_LOG_ERROR, "cannot use " + name_ + ": " + problem);
  }

  /// For when samples have passed, or begin to be waited for.
  void note_progress() {
    checked_ = host_.now();
    waited_ = {};
  }
  void note_success() {
    note_progress();
    if (!std::exchange(problem_, "").empty()) host_.log(MOTE_LOG_INFO, name_ + " works again");
  }
  /// A long time between two calls is no fault of the device: the process has stood still.
  bool is_stalled() {
    const Duration now = host_.now();
    waited_ += std::min<Duration>(now - std::exchange(checked_, now), std::chrono::seconds(1));
    return waited_ > std::chrono::seconds(5);
  }

 private:
  Host host_;
  std::string name_;
  std::string problem_;
  Duration checked_{};
  Duration waited_{};
};

}  // namespace mote::audio
