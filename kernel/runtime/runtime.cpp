#include "kernel/runtime/runtime.hpp"

#include <array>
#include <cstdio>
#include <ctime>

#include "kernel/base/error.hpp"
#include "kernel/runtime/services.hpp"

namespace mote {
namespace {

// Virtual time stands still while programs compute, up to this many instructions. From then on it moves as on a fast
// processor, so that a task which spins on a flag, or forever, cannot keep timers from coming due.
constexpr std::int64_t free_instructions = 100'000'000;
constexpr std::int64_t instructions_per_microsecond = 1000;

/// A system call for each step would be most of what a run in virtual time does.
constexpr std::int64_t steps_between_looks = 32;

constexpr Time backlog_period = 20'000;

std::uint32_t log_level_of(const Manifest& manifest) {
  constexpr std::array<std::string_view, 4> names{"error", "warning", "info", "debug"};
  return MOTE_LOG_ERROR +
         static_cast<std::uint32_t>(std::ranges::find(names, *manifest.log.find("level")) - names.begin());
}

std::string time_of_day(Time wall_clock) {
  const std::time_t seconds = wall_clock / 1'000'000;
  std::tm local{};
  ::localtime_r(&seconds, &local);
  std::array<char, 48> text{};
  std::snprintf(text.data(), text.size(), "%02d:%02d:%02d.%03d", local.tm_hour, local.tm_min, local.tm_sec,
                static_cast<int>(wall_clock / 1000 % 1000));
  return text.data();
}

}  // namespace

Runtime::Runtime(std::shared_ptr<const Setup> setup, Console& console)
    : setup_(std::move(setup)),
      console_(console),
      log_level_(log_level_of(setup_->manifest)),
      data_folder_(absolute_path(setup_->options.data_folder)),
      clock_(setup_->options.has_virtual_time, setup_->options.start_time),
      compilers_(std::in_place, *setup_, console) {
  offer_runtime_services(packs_);
  for (const CataloguedPack& pack : setup_->catalogue.packs()) {
    if (pack.starts) packs_.require({&pack});
  }
}

void Runtime::replace_setup(std::shared_ptr<const Setup> setup) {
  const Compilers checked(*setup, console_);
  setup_ = std::move(setup);
  compilers_.emplace(*setup_, console_);
  log_level_ = log_level_of(setup_->manifest);
}

Slot& Runtime::start(const SlotChoice& choice, SharedImage image) {
  return slots_.start(slots_.free_number(), {choice}, std::move(image));
}

mote_id Runtime::defer(Loop::Owner owner, std::function<void()> action) {
  return loop_.start_timer(owner, clock_.now(), 0, MOTE_KEEP_ALIVE, std::move(action));
}

void Runtime::release(const void* owner) {
  commands_.remove_all(owner);
  loop_.cancel_all(owner);
}

void Runtime::run(Time deadline) {
  while (!wants_to_stop_ && step(deadline)) {
  }
  wants_to_stop_ = true;
  for (const auto& [number, entry] : slots_.entries()) {
    if (entry.is_running()) entry.slot->request_stop();
  }
  while (slots_.running_count() > 0 && step(never)) {
  }
  stores_.write_unsaved();
  console_.flush();
}

bool Runtime::step(Time deadline) {
  const Time now = clock_.now();
  loop_.run_timers(std::min(now, deadline));
  if (turns_.empty()) return wait(deadline);

  Slot& slot = *turns_.front();
  turns_.pop_front();
  const std::int64_t work = slot.take_turn();
  if (clock_.is_virtual()) charge_virtual_time(work);
  if (++steps_without_looking_ >= steps_between_looks || (!clock_.is_virtual() && clock_.now() - now >= 500))
    look_outside(0);
  // What was due by the deadline still runs, but a task that computes does not get another slice.
  return now <= deadline || work == 0 || turns_.empty();
}

void Runtime::charge_virtual_time(std::int64_t work) {
  work = std::max(work, instructions_per_microsecond);
  work_without_waiting_ += work;
  if (work_without_waiting_ <= free_instructions) return;
  const Time now = clock_.now();
  clock_.advance_to(std::min(now + work / instructions_per_microsecond, std::max(loop_.next_due(), now + 1)));
}

bool Runtime::wait(Time deadline) {
  work_without_waiting_ = 0;
  if (when_idle_) {
    std::exchange(when_idle_, {})();
    look_outside(0);
    return true;
  }
  if (!loop_.keeps_alive() && suspensions_.empty() && !(stays_ && stays_())) return false;
  const Time until = std::min(loop_.next_due(), deadline);
  const Time now = clock_.now();
  if (now >= deadline && loop_.next_due() > deadline) return false;
  if (!clock_.is_virtual()) {
    look_outside(until - now);
    return true;
  }
  if (suspensions_.empty() && until != never) {
    clock_.advance_to(until);
    return true;
  }
  // A task waits for something that may be real, such as a server, whose time limit must not pass in an instant.
  const Time start = Clock::real_time();
  look_outside(until - now);
  if (turns_.empty()) clock_.advance_to(std::min(until, now + Clock::real_time() - start));
  return true;
}

void Runtime::look_outside(Time timeout) {
  steps_without_looking_ = 0;
  if (!console_.flush()) request_stop();
  loop_.poll(console_.has_backlog() ? std::min(timeout, backlog_period) : timeout);
}

Scheduler* Runtime::find_suspension(mote_id id) const {
  const auto suspension = suspensions_.find(id);
  return suspension != suspensions_.end() ? suspension->second : nullptr;
}

void Runtime::log(std::uint32_t level, std::string_view text, std::string_view place) {
  if (level > log_level_) return;
  if (level >= MOTE_LOG_INFO) return console_.message(concat(time_of_day(clock_.wall_clock()), ' ', text));
  console_.message(concat(place, level == MOTE_LOG_WARNING ? ": warning: " : ": error: ", text));
}

}  // namespace mote
