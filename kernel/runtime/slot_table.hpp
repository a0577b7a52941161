// The numbered slots of a runtime: what each is to run, what runs in it, and its restarts.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "kernel/runtime/slot.hpp"

namespace mote {

using SlotNumber = std::uint32_t;

struct SlotDefinition {
  SlotChoice choice;
  /// What the manifest has for this number, if anything. Commands can make `choice` differ from it.
  std::optional<SlotChoice> in_manifest{};
};

struct SlotEntry {
  SlotDefinition definition;
  /// It stays when it has ended, so that its variables can be read.
  std::unique_ptr<Slot> slot{};
  std::string last_fault{};
  std::uint32_t restarts = 0;
  mote_id restart_timer = 0;
  Time restart_delay = 0;  // the latest
  Time started = 0;
  mote_id sleep = 0;  // from when it is asked for until the next start
  Time sleep_length = 0;

  [[nodiscard]] bool is_running() const { return slot && !slot->has_ended(); }
  /// It runs, or will again.
  [[nodiscard]] bool is_active() const { return is_running() || restart_timer != 0; }
  /// The program that it runs or last ran.
  [[nodiscard]] const SharedImage& image() const { return slot->code().first_image(); }
};

class SlotTable {
 public:
  explicit SlotTable(Runtime& runtime) : runtime_(runtime) {}

  [[nodiscard]] const std::map<SlotNumber, SlotEntry>& entries() const { return entries_; }
  SlotEntry* find(SlotNumber number);
  [[nodiscard]] SlotNumber free_number() const;
  [[nodiscard]] std::size_t running_count() const { return running_count_; }

  // None of these three may be called from the code of the slot that they replace.

  SlotEntry& define(SlotNumber number, SlotDefinition definition);
  /// The slot must not be running. Throws an Error, and then the table is as it was.
  Slot& start(SlotNumber number, SlotDefinition definition, SharedImage image);
  /// Ends the slot at once if it runs.
  void remove(SlotNumber number);
  void clear();

  /// Stops these in good order, with no restart. `done` is called from the loop when none of them runs.
  void stop(std::vector<SlotNumber> numbers, std::function<void()> done);

  // As in mote_slots.
  mote_id sleep(Slot& slot, Time duration);
  bool wake(mote_id sleep);
  /// For a slot, when it has ended.
  void note_end(Slot& slot);

 private:
  struct Stopping {
    std::vector<SlotNumber> numbers;
    std::function<void()> done;
  };

  void cancel_restart(SlotEntry& entry);
  void schedule_restart(SlotNumber number, SlotEntry& entry);
  void restart_after(Time delay, SlotNumber number, SlotEntry& entry);
  void restart(SlotNumber number);
  void report_stops();

  Runtime& runtime_;
  std::map<SlotNumber, SlotEntry> entries_;
  std::size_t running_count_ = 0;
  std::vector<Stopping> stoppings_;
};

}  // namespace mote
