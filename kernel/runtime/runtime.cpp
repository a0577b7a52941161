#include "kernel/runtime/runtime.hpp"

#include <array>
#include <cstdio>
#include <ctime>

#include "kernel/base/error.hpp"
#include "kernel/runtime/services.hpp"
#include "mote/services/zone.h"

namespace mote {
namespace {

// Virtual time stands still while programs compute, up to this many instructions. From then on it moves as on a fast
// processor, so that a task which spins on a flag, or forever, cannot keep timers from coming due.
constexpr std::int64_t free_instructions = 100'000'000;
constexpr std::int64_t instructions_per_microsecond = 1000;

/// A system call for each step would be most of what a run in virtual time does.
constexpr std::int64_t steps_between_looks = 32;

constexpr Time backlog_period = 20'000;
constexpr Time second = 1'000'000;
constexpr Time day = 86'400 * second;

std::uint32_t log_level_of(const Manifest& manifest) {
  constexpr std::array<std::string_view, 4> names{"error", "warning", "info", "debug"};
  return MOTE_LOG_ERROR +
         static_cast<std::uint32_t>(std::ranges::find(names, *manifest.log.find("level")) - names.begin());
}

std::string time_of_day(Time local_time) {
  const auto count = static_cast<int>((local_time % day + day) % day / 1000);
  std::array<char, 48> text{};
  std::snprintf(text.data(), text.size(), "%02d:%02d:%02d.%03d", count / 3'600'000, count / 60'000 % 60,
                count / 1000 % 60, count % 1000);
  return text.data();
}

}  // namespace

Runtime::Runtime(std::shared_ptr<const Setup> setup, Console& console)
    : setup_(std::move(setup)),
      console_(console),
      log_level_(log_level_of(setup_->manifest)),
      data_folder_(absolute_path(setup_->options.data_folder)),
      clock_(setup_->options.has_virtual_time, setup_->options.start_time),
      compilers_(std::in_place, *setup_, console_) {
  offer_runtime_services(packs_);
  for (const CataloguedPack& pack : setup_->catalogue.packs()) {
    if (pack.starts && setup_->options.starts_packs) packs_.require({&pack});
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
  console_.follow(owner, nullptr, nullptr);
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
  const bool has_run_timers = loop_.run_timers(std::min(now, deadline));
  if (turns_.empty() && !has_run_timers) return wait(deadline);
  if (turns_.empty()) {
    // The caller is to see what the timers have done before any time passes.
    if (++steps_without_looking_ >= steps_between_looks) look_outside(0);
    return true;
  }

  // A timer that came due during a slice of computing is late already, and must not wait for a second one.
  if (has_run_timers && turns_.front() == has_computed_ && !clock_.is_virtual()) {
    turns_.push_back(turns_.front());
    turns_.pop_front();
  }
  Slot& slot = *turns_.front();
  turns_.pop_front();
  const std::int64_t work = slot.take_turn();
  has_computed_ = work > 0 ? &slot : nullptr;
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
  if (loop_.next_due() > clock_.now()) work_without_waiting_ = 0;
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
  const auto is_real = [](const auto& suspension) { return suspension.second.is_real; };
  if (until != never && !loop_.needs_real_time() && std::ranges::none_of(suspensions_, is_real)) {
    clock_.advance_to(until);
    return true;
  }
  // Something real is awaited, such as a server, whose time limit must not pass in an instant.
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
  return suspension != suspensions_.end() ? suspension->second.scheduler : nullptr;
}

std::int32_t Runtime::utc_offset(std::int64_t unix_time) const {
  if (const auto* zone = static_cast<const mote_zone*>(packs_.find_service(MOTE_ZONE_SERVICE, MOTE_ZONE_VERSION)))
    return zone->utc_offset(zone->self, unix_time);
  const std::time_t seconds = unix_time;
  std::tm local{};
  ::localtime_r(&seconds, &local);
  return static_cast<std::int32_t>(local.tm_gmtoff);
}

void Runtime::log(std::uint32_t level, std::string_view text, std::string_view place) {
  const bool is_shown = level <= log_level_;
  if (!is_shown && !console_.is_followed()) return;
  if (level >= MOTE_LOG_INFO) {
    const Time now = clock_.wall_clock();
    return console_.log(level, concat(time_of_day(now + utc_offset(now / second) * second), ' ', text), is_shown);
  }
  console_.log(level, concat(place, level == MOTE_LOG_WARNING ? ": warning: " : ": error: ", text), is_shown);
}

}  // namespace mote
