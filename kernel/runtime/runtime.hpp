// The kernel as a whole: slots, packs and the loop that drives them. A process may hold several.
#pragma once

#include <deque>
#include <list>
#include <map>
#include <string>

#include "kernel/runtime/compilers.hpp"
#include "kernel/runtime/loop.hpp"
#include "kernel/runtime/packs.hpp"
#include "kernel/runtime/slot.hpp"

namespace mote {

class Runtime {
 public:
  /// Loads the packs that the manifest starts. Throws an Error.
  Runtime(const Setup& setup, Console& console);

  /// Starts a verified image in a new slot. Throws an Error.
  Slot& start(const SlotChoice& choice, Image image);

  /// Runs until nothing is scheduled, `deadline` has passed or a stop is requested, and then stops every slot.
  void run(Time deadline = never);
  void request_stop() { wants_to_stop_ = true; }

  /// `place` names what the message is about.
  void log(std::uint32_t level, std::string_view text, std::string_view place = "mote");

  [[nodiscard]] const Setup& setup() const { return setup_; }
  [[nodiscard]] const Clock& clock() const { return clock_; }
  /// Absolute. It may not exist yet.
  [[nodiscard]] const std::string& data_folder() const { return data_folder_; }
  Console& console() { return console_; }
  Loop& loop() { return loop_; }
  Packs& packs() { return packs_; }
  Compilers& compilers() { return compilers_; }
  std::list<Slot>& slots() { return slots_; }

  /// Gives the slot a turn.
  void enqueue(Slot& slot) { turns_.push_back(&slot); }

  // The tasks that wait for a pack to resume them. They keep a run alive.
  void remember_suspension(mote_id id, Scheduler& scheduler) { suspensions_[id] = &scheduler; }
  void forget_suspension(mote_id id) { suspensions_.erase(id); }
  [[nodiscard]] Scheduler* find_suspension(mote_id id) const;

 private:
  /// One turn of a slot, or one wait. False if there is nothing more to do before the deadline.
  bool step(Time deadline);
  void charge_virtual_time(std::int64_t work);
  bool wait(Time deadline);
  void look_outside(Time timeout);

  const Setup& setup_;
  Console& console_;
  std::uint32_t log_level_;
  std::string data_folder_;
  Clock clock_;
  Loop loop_{clock_};
  Compilers compilers_;
  std::deque<Slot*> turns_;
  std::map<mote_id, Scheduler*> suspensions_;
  std::int64_t work_without_waiting_ = 0;
  std::int64_t steps_without_looking_ = 0;
  bool wants_to_stop_ = false;
  // Slots end before the packs that they use, and both before the rest.
  Packs packs_{*this};
  std::list<Slot> slots_;
};

}  // namespace mote
