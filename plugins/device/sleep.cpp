#include "sleep.hpp"

#include <algorithm>

namespace mote::device {
namespace {

enum WakeupCause { reset = 0, by_pin = 2, by_timer = 4 };

constexpr Duration look_period{10'000};

}  // namespace

bool Sleep::begin(const Slot& slot, std::optional<Duration> duration, std::optional<WakingPin> pin) {
  const mote_id id = slot_service(host_).sleep(slot.handle(), duration.value_or(Duration::max()).count());
  if (id != 0) sleepers_[slot.name()] = {id, duration ? std::optional(host_.now() + *duration) : std::nullopt, pin};
  return id != 0;
}

void Sleep::note_stop(const std::string& name) {
  if (sleepers_.contains(name)) agenda_.add([this, name] { watch_pin(name); });
}

void Sleep::watch_pin(const std::string& name) {
  if (!sleepers_.contains(name) || !sleepers_[name].pin) return;
  Sleeper& sleeper = sleepers_[name];
  const auto look = [this, &sleeper](bool level, Duration /*time*/) {
    if (level == sleeper.pin->level) sleeper.was_woken = slot_service(host_).wake(host_.table(), sleeper.id);
  };
  sleeper.wire = std::make_unique<Wire>(wiring_, PinChoice{sleeper.pin->pin, sleeper.pin->level}, look);
  look(sleeper.wire->level(), {});
}

std::int32_t Sleep::note_start(const std::string& name) {
  const auto sleeper = sleepers_.extract(name);
  if (!sleeper) return reset;
  if (sleeper.mapped().was_woken) return by_pin;
  return sleeper.mapped().due.value_or(Duration::max()) <= host_.now() ? by_timer : reset;
}

std::vector<mote_slot*> Sleep::running_slots() const {
  std::vector<mote_slot*> slots;
  for (std::uint32_t index = 0; mote_slot* slot = slot_service(host_).at(host_.table(), index); ++index) {
    if (status_of(host_, slot).state < MOTE_SLOT_STOPPED) slots.push_back(slot);
  }
  return slots;
}

void Sleep::stop_all(const std::function<void()>& meanwhile) {
  std::map<mote_slot*, mote_id> sleeps;
  for (mote_slot* slot : running_slots()) {
    if (meanwhile) sleeps[slot] = slot_service(host_).sleep(slot, INT64_MAX);
    slot_service(host_).stop(slot);
  }
  if (meanwhile) wake_when_stopped(std::move(sleeps), meanwhile);
}

void Sleep::wake_when_stopped(std::map<mote_slot*, mote_id> sleeps, const std::function<void()>& meanwhile) {
  if (std::ranges::any_of(running_slots(), [&](mote_slot* slot) { return sleeps.contains(slot) && sleeps[slot] != 0; }))
    return agenda_.add([=, this] { wake_when_stopped(sleeps, meanwhile); }, look_period);
  meanwhile();
  for (const auto& [slot, id] : sleeps) slot_service(host_).wake(host_.table(), id);
}

}  // namespace mote::device
