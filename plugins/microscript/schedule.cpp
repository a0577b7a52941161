#include "schedule.hpp"

namespace mote::microscript {
namespace {

constexpr std::size_t most_runs = 65'536;
/// Blocks that keep asking for each other at once must not hold virtual time still.
constexpr std::size_t most_runs_without_rest = 100'000;
constexpr Duration rest = std::chrono::milliseconds(1);

}  // namespace

void Schedule::open() {
  is_open_ = true;
  for (const std::string& label : std::exchange(early_triggers_, {})) plan_triggered(label);
  run_next();
}

void Schedule::add(std::int32_t function, std::optional<Duration> period, Cause cause,
                   std::optional<std::string> label) {
  if (blocks_.size() == most_runs) throw Fault("the script has too many blocks");
  Block& block = blocks_.emplace_back(Block{function, period, cause, std::move(label), ++last_rank_});
  if (period) plan(block, {birth_ + *period, block.rank});
}

void Schedule::plan(Block& block, Turn turn) {
  if (block.turn) agenda_.erase(*block.turn);
  agenda_[*(block.turn = turn)] = {block.function, &block};
}

bool Schedule::run_once(std::int32_t function, Duration at_age) {
  if (agenda_.size() >= most_runs) return false;
  agenda_[{birth_ + at_age, ++last_rank_}] = {function};
  run_next();
  return true;
}

void Schedule::trigger(std::string_view label) {
  if (!is_open_) {
    // Its block may stand further down.
    if (std::ranges::count(early_triggers_, label) == 0) early_triggers_.emplace_back(label);
    return;
  }
  plan_triggered(label);
  run_next();
}

void Schedule::plan_triggered(std::string_view label) {
  const Duration now = slot_.host().now();
  for (Block& block : blocks_) {
    if (block.cause != Cause::trigger || block.label != label) continue;
    const bool is_asked_for = block.turn && block.turn->second != block.rank;
    if (!is_asked_for) plan(block, {now, ++last_rank_});
  }
}

bool Schedule::deliver(Cause cause, const Entry& entry) {
  if (agenda_.size() >= most_runs) return false;
  for (const Block& block : blocks_) {
    if (block.cause == cause && block.label && entry.is_for(*block.label))
      agenda_[{slot_.host().now(), ++last_rank_}] = {block.function, nullptr, entry.message};
  }
  run_next();
  return true;
}

void Schedule::run_next() {
  if (!is_open_ || is_running_) return;
  if (agenda_.empty()) return timer_.stop();
  const Duration now = slot_.host().now();
  const Duration due = agenda_.begin()->first.first;
  if (due > now || ++runs_without_rest_ > most_runs_without_rest) {
    runs_without_rest_ = 0;
    return timer_.start(due > now ? due : now + rest, {}, MOTE_KEEP_ALIVE);
  }

  const Run run = agenda_.begin()->second;
  is_running_ = slot_.fire(run.function, MOTE_FIRE_EVENT, {}, [this](bool /*completed*/, mote_scalar /*result*/) {
    is_running_ = false;
    run_next();
  });
  // The slot is full of other callbacks, or it is stopping and so ends this timer.
  if (!is_running_) return timer_.start(now + rest);
  timer_.stop();
  agenda_.erase(agenda_.begin());
  if (run.message) message_.follow_with(*run.message);
  if (run.block == nullptr) return;
  run.block->turn.reset();
  // The times stay on their grid, and those that were missed are left out.
  if (const auto period = run.block->period) plan(*run.block, {now - (now - due) % *period + *period, run.block->rank});
}

}  // namespace mote::microscript
