// The kernel as a whole: slots, packs and the loop that drives them. A process may hold several.
#pragma once

#include <list>
#include <map>
#include <string>

#include "kernel/runtime/commands.hpp"
#include "kernel/runtime/compilers.hpp"
#include "kernel/runtime/jit_loader.hpp"
#include "kernel/runtime/journal.hpp"
#include "kernel/runtime/loop.hpp"
#include "kernel/runtime/packs.hpp"
#include "kernel/runtime/slot_table.hpp"

namespace mote {

class Runtime {
 public:
  /// Loads the packs that the manifest starts. Throws an Error.
  Runtime(std::shared_ptr<const Setup> setup, Console& console);
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime() { slots_.clear(); }

  /// Starts a verified image in a new slot. Throws an Error.
  Slot& start(const SlotChoice& choice, SharedImage image);

  /// Runs until nothing is scheduled, `deadline` has passed or a stop is requested, and then stops every slot.
  void run(Time deadline = never);
  /// One turn of a slot, or one wait. False if there is nothing more to do before the deadline.
  bool step(Time deadline);
  /// Whether a task can run, or something that keeps a run going is awaited.
  [[nodiscard]] bool has_work() const { return !turns_.empty() || loop_.keeps_alive() || !suspensions_.empty(); }
  void request_stop() { wants_to_stop_ = true; }
  /// No slot starts from then on.
  [[nodiscard]] bool is_stopping() const { return wants_to_stop_; }
  /// A run also goes on for as long as this holds.
  void stay_while(std::function<bool()> condition) { stays_ = std::move(condition); }
  /// Has the action called from the loop, where no program's or pack's code is under way.
  mote_id defer(Loop::Owner owner, std::function<void()> action);
  /// Has it called once, when no task can run.
  void when_idle(std::function<void()> action) { when_idle_ = std::move(action); }
  /// Ends all that a pack or a slot has in the loop and among the commands.
  void release(const void* owner);

  /// For the packs and slots that start from now on. Throws an Error, and then nothing has changed.
  void replace_setup(std::shared_ptr<const Setup> setup);

  /// `place` names what the message is about.
  void log(std::uint32_t level, std::string_view text, std::string_view place = "mote");
  // As in mote_host.
  std::uint32_t log_level(std::uint32_t level) { return log_level_ = level != 0 ? level : log_level_; }
  [[nodiscard]] std::int32_t utc_offset(std::int64_t unix_time) const;

  [[nodiscard]] const Setup& setup() const { return *setup_; }
  [[nodiscard]] const std::shared_ptr<const Setup>& shared_setup() const { return setup_; }
  [[nodiscard]] const Clock& clock() const { return clock_; }
  /// Absolute. It may not exist yet.
  [[nodiscard]] const std::string& data_folder() const { return data_folder_; }
  Journal& console() { return console_; }
  Loop& loop() { return loop_; }
  Packs& packs() { return packs_; }
  Compilers& compilers() { return *compilers_; }
  Commands& commands() { return commands_; }
  SlotTable& slots() { return slots_; }
  Stores& stores() { return stores_; }
  JitLoader& jit() { return jit_; }
  MappingPool& stacks() { return stacks_; }

  /// How long a slot may compute before others get their turn, in real time.
  [[nodiscard]] Time turn_length() const { return turn_length_; }
  void set_turn_length(Time length) { turn_length_ = length; }

  /// Gives the slot a turn.
  void enqueue(Slot& slot) { turns_.push_back(&slot); }
  void dequeue(Slot& slot) { std::erase(turns_, &slot); }

  // The tasks that wait for a pack to resume them. They keep a run alive.
  void remember_suspension(mote_id id, Scheduler& scheduler, bool is_real) { suspensions_[id] = {&scheduler, is_real}; }
  void forget_suspension(mote_id id) { suspensions_.erase(id); }
  [[nodiscard]] Scheduler* find_suspension(mote_id id) const;

 private:
  struct Suspended {
    Scheduler* scheduler;
    bool is_real;
  };

  void charge_virtual_time(std::int64_t work);
  bool wait(Time deadline);
  void look_outside(Time timeout);

  std::shared_ptr<const Setup> setup_;
  Journal console_;
  std::uint32_t log_level_;
  std::string data_folder_;
  Clock clock_;
  Loop loop_{clock_};
  std::optional<Compilers> compilers_;
  Commands commands_{loop_, clock_, [this](const std::string& service) { packs_.load_service(service, 0); }};
  Stores stores_;
  MappingPool stacks_;
  JitLoader jit_{*this};
  Time turn_length_ = 1000;
  std::function<bool()> stays_;
  std::function<void()> when_idle_;
  std::list<Slot*> turns_;
  const Slot* has_computed_ = nullptr;  // in the latest turn; only compared, since it may be gone
  std::map<mote_id, Suspended> suspensions_;
  std::int64_t work_without_waiting_ = 0;
  std::int64_t steps_without_looking_ = 0;
  bool wants_to_stop_ = false;
  // Slots end before the packs that they use, and both before the rest.
  Packs packs_{*this};
  SlotTable slots_{*this};
};

}  // namespace mote
