// One program, from its start to its end.
#pragma once

#include <optional>
#include <string>

#include "kernel/runtime/scheduler.hpp"
#include "mote/services/slots.h"

struct mote_slot {};

namespace mote {

class Slot : public mote_slot {
 public:
  /// Links the program and schedules its start. Throws an Error.
  Slot(Runtime& runtime, const SlotChoice& choice, SharedImage image);
  Slot(const Slot&) = delete;
  Slot& operator=(const Slot&) = delete;
  ~Slot();

  static Slot& of(mote_slot* handle) { return *static_cast<Slot*>(handle); }

  [[nodiscard]] Runtime& runtime() const { return runtime_; }
  [[nodiscard]] const SlotChoice& choice() const { return choice_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] mote_slot_status status() const;
  [[nodiscard]] bool has_ended() const { return state_ >= MOTE_SLOT_STOPPED; }
  /// What `main` returned, or the status of a failure.
  [[nodiscard]] int exit_status() const { return exit_status_; }

  /// Real time in its turns.
  [[nodiscard]] Time time_used() const { return time_used_; }
  [[nodiscard]] bool uses(std::string_view pack) const;
  LinkedCode& code() { return code_; }
  Scheduler& scheduler() { return scheduler_; }
  [[nodiscard]] bool was_asked_to_stop() const { return wants_to_stop_; }
  /// Until it begins to stop.
  [[nodiscard]] bool takes_work() const { return state_ <= MOTE_SLOT_READY; }

  /// As `fire` in mote_host.
  bool fire(std::int32_t function, std::uint32_t firing, std::span<const mote_value> arguments, Task::Completion done);
  /// Links more code, and returns the function that starts it. Throws an Error.
  std::int32_t extend(Image image, const std::string& path, bool is_transient = false);
  /// False, with the reason logged, if the persistent variables could not be written.
  bool save();
  /// The slot stops in good order in its next turns.
  void request_stop();

  /// Takes one turn: a time slice, or a step of stopping. Returns the work, as Scheduler::run_slice does.
  std::int64_t take_turn();

 private:
  void wake();
  void run_main(std::int32_t entry);
  /// Runs these callbacks one after another, and then `last`.
  void run_in_turn(std::vector<std::int32_t> callbacks, std::function<void()> last);
  void become_ready();
  void save_periodically();
  void begin_stop();
  void finish();

  Runtime& runtime_;
  SlotChoice choice_;
  std::string name_;
  std::shared_ptr<Store> store_;
  std::string store_path_;
  LinkedCode code_;
  Scheduler scheduler_;

  mote_slot_state state_ = MOTE_SLOT_STARTING;
  int exit_status_ = 0;
  Time time_used_ = 0;
  bool is_queued_ = false;
  bool wants_to_stop_ = false;
  /// Until the stored values are in place, a save would replace them with the initialisers.
  bool is_initialised_ = false;
  bool is_save_due_ = false;
  Time last_periodic_save_ = 0;  // in real time
  std::string save_problem_;     // the latest, which is logged only once
};

}  // namespace mote
