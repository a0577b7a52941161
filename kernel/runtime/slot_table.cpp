#include "kernel/runtime/slot_table.hpp"

#include "kernel/base/error.hpp"
#include "kernel/runtime/runtime.hpp"

namespace mote {
namespace {

/// The delay doubles up to this many times the first, and starts afresh after a run of that length.
constexpr Time longest_back_off = 64;

}  // namespace

SlotEntry* SlotTable::find(SlotNumber number) {
  const auto entry = entries_.find(number);
  return entry != entries_.end() ? &entry->second : nullptr;
}

SlotNumber SlotTable::free_number() const {
  SlotNumber number = 0;
  while (entries_.contains(number)) ++number;
  return number;
}

SlotEntry& SlotTable::define(SlotNumber number, SlotDefinition definition) {
  SlotEntry& entry = entries_[number];
  entry.definition = std::move(definition);
  return entry;
}

Slot& SlotTable::start(SlotNumber number, SlotDefinition definition, SharedImage image) {
  const std::string& program = definition.choice.program;
  const std::int64_t limit = runtime_.setup().manifest.limits.number("slots");
  if (number >= limit) fail(Failure::setup, program, "there is no slot ", number, ", for limits.slots is ", limit);
  if (runtime_.is_stopping()) fail(Failure::setup, program, "the runtime is stopping");
  auto slot = std::make_unique<Slot>(runtime_, definition.choice, std::move(image));
  ++running_count_;
  SlotEntry& entry = define(number, std::move(definition));
  cancel_restart(entry);
  entry.slot = std::move(slot);
  entry.started = runtime_.clock().now();
  return *entry.slot;
}

void SlotTable::remove(SlotNumber number) {
  if (const auto removed = entries_.extract(number)) cancel_restart(removed.mapped());
}

void SlotTable::clear() {
  while (!entries_.empty()) remove(entries_.begin()->first);
}

void SlotTable::stop(std::vector<SlotNumber> numbers, std::function<void()> done) {
  for (const SlotNumber number : numbers) {
    SlotEntry* entry = find(number);
    if (entry == nullptr) continue;
    cancel_restart(*entry);
    entry->restart_delay = 0;
    if (entry->is_running()) entry->slot->request_stop();
  }
  stoppings_.push_back({std::move(numbers), std::move(done)});
  report_stops();
}

void SlotTable::report_stops() {
  std::erase_if(stoppings_, [&](Stopping& stopping) {
    std::erase_if(stopping.numbers,
                  [&](SlotNumber number) { return find(number) == nullptr || !find(number)->is_running(); });
    if (stopping.numbers.empty()) runtime_.defer({}, stopping.done);
    return stopping.numbers.empty();
  });
}

void SlotTable::note_end(Slot& slot) {
  --running_count_;
  const std::string& fault = slot.scheduler().fault();
  for (auto& [number, entry] : entries_) {
    if (entry.slot.get() != &slot) continue;
    if (entry.sleep != 0) restart_after(entry.sleep_length, number, entry);
    if (fault.empty()) continue;
    entry.last_fault = fault;
    if (!slot.was_asked_to_stop()) schedule_restart(number, entry);
  }
  report_stops();
}

mote_id SlotTable::sleep(Slot& slot, Time duration) {
  for (auto& [number, entry] : entries_) {
    if (entry.slot.get() != &slot || !slot.takes_work() || slot.was_asked_to_stop()) continue;
    slot.request_stop();
    entry.sleep_length = duration;
    return entry.sleep = runtime_.loop().new_id();
  }
  return 0;
}

bool SlotTable::wake(mote_id sleep) {
  for (auto& [number, entry] : entries_) {
    if (sleep == 0 || entry.sleep != sleep) continue;
    entry.sleep_length = 0;
    if (!entry.is_running()) restart_after(0, number, entry);
    return true;
  }
  return false;
}

void SlotTable::cancel_restart(SlotEntry& entry) {
  runtime_.loop().cancel(std::exchange(entry.restart_timer, 0));
  entry.sleep = 0;
}

void SlotTable::restart_after(Time delay, SlotNumber number, SlotEntry& entry) {
  runtime_.loop().cancel(entry.restart_timer);
  entry.restart_timer = runtime_.loop().start_timer({}, after(runtime_.clock().now(), delay), 0, MOTE_KEEP_ALIVE,
                                                    [this, number] { restart(number); });
}

void SlotTable::schedule_restart(SlotNumber number, SlotEntry& entry) {
  const Time first = entry.definition.choice.restart_delay;
  if (first == 0 || runtime_.is_stopping()) return;
  const Time now = runtime_.clock().now();
  const Time longest = std::min(first, never / longest_back_off / 2) * longest_back_off;
  entry.restart_delay = now - entry.started >= longest ? first : std::clamp(entry.restart_delay * 2, first, longest);
  runtime_.log(MOTE_LOG_INFO, concat("slot ", number, " starts again in ", entry.restart_delay / 1000, " ms"));
  restart_after(entry.restart_delay, number, entry);
}

void SlotTable::restart(SlotNumber number) {
  SlotEntry& entry = entries_.at(number);
  entry.restart_timer = 0;
  if (runtime_.is_stopping()) return;
  if (std::exchange(entry.sleep, 0) == 0) ++entry.restarts;
  try {
    start(number, entry.definition, entry.image());
  } catch (const Error& error) {
    runtime_.console().message(entry.last_fault = error.what());
    entry.started = runtime_.clock().now();
    schedule_restart(number, entry);
  }
}

}  // namespace mote
