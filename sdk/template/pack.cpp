#include "mote/pack.hpp"

namespace {

// A builtin is a plain function. Its signature for programs is derived from its type.
std::int32_t hello() { return 42; }

/// One of these exists for each program that uses the pack, from its start to its end.
class Program : public mote::SlotState {
 public:
  Program(const mote::Slot& slot, mote::PackState& /*pack*/) : slot_(slot) {}

  /// The program's `main` has returned.
  void ready() override {
    callback_ = slot_.find_function("HelloTick");
    const mote::Duration period = slot_.host().duration_setting("period");
    if (callback_) timer_.start(slot_.host().now() + period, period, MOTE_KEEP_ALIVE);
  }

 private:
  void tick() { slot_.fire(*callback_, MOTE_FIRE_TICK, std::array{mote::make_value(++count_)}); }

  mote::Slot slot_;
  mote::Timer timer_{slot_, [this] { tick(); }};
  std::optional<std::int32_t> callback_;
  std::int32_t count_ = 0;
};

constexpr auto builtins = std::array{
    mote::function<hello>("hello", "", "Give the answer."),
    mote::callback<std::int32_t>("HelloTick", "count", "Runs once a period, with the number of the tick."),
};

constexpr auto settings = std::array{
    mote::setting("period", MOTE_SETTING_DURATION, "1s", "How often HelloTick runs.", 1000, 86'400'000'000),
};

}  // namespace

const mote_pack* mote_describe_pack() {
  static const mote::Pack<mote::PackState, Program> pack({.name = "@NAME@", .version = "0.1.0"}, {builtins}, settings);
  return pack.description();
}
