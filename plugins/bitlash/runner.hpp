// What the pack keeps for one slot. Each job runs as the slot's one task, so that `boot`, Ctrl-C and an error at the
// prompt can end it wherever it is.
#pragma once

#include <random>

#include "functions.hpp"
#include "mote/cpp/suspension.hpp"
#include "mote/services/serial.h"
#include "shell.hpp"

namespace mote::bitlash {

class Runner : public SlotState {
 public:
  Runner(const Slot& handle, Shell& shared) : slot(handle), shell(shared) { shell.runners.push_back(this); }
  ~Runner() override;

  void ready() override;
  void dispatch_soon() { timer_.start(slot.host().now(), {}, MOTE_KEEP_ALIVE); }

  // For the slot's task.
  void begin_job(Call call);
  void end_job();
  /// Has the caller run a function. Its record is in place.
  void enter(Call call, const std::string& name);
  /// A fault; but where somebody is typing, only the end of the job.
  void refuse(const std::string& message);
  void boot();
  /// Waits for one byte, or for a line with a number.
  std::int32_t read(Call call, bool wants_number);

  // For terminals.
  void interrupt();
  void toggle_tasks();
  /// Whether a job waited for that terminal's input, or with null for the shell's keys.
  bool offer_input(const Terminal* terminal);
  [[nodiscard]] bool has_tasks() const;

  /// Of the task whose run is under way, even if it has been stopped.
  [[nodiscard]] std::optional<std::size_t> current_number() const {
    return job_ && job_->kind == Job::Kind::task ? std::optional(job_->task) : std::nullopt;
  }
  /// That task, unless it has been stopped; or null.
  Task* current_task();
  [[nodiscard]] std::shared_ptr<Terminal> terminal() const { return job_ ? job_->terminal.lock() : nullptr; }
  /// To the job's pin, or its terminal, or the standard output.
  void print(std::string_view bytes);
  /// A string's number is good until the job ends.
  std::int32_t number_of(std::string_view text);
  [[nodiscard]] std::string_view string(std::int32_t number) const;

  Slot slot;
  Shell& shell;
  Functions functions{slot, shell.store};
  std::array<std::optional<Task>, task_count> tasks;
  std::int32_t output_pin = 0;
  std::map<std::int32_t, std::int32_t> bauds;  // by pins
  std::map<std::int32_t, mote_id> ports;       // likewise
  std::map<std::uint16_t, std::uint8_t> registers;
  std::optional<std::mt19937> random;

 private:
  struct Reading {
    Suspension suspension;
    bool wants_number;
  };

  void dispatch();
  std::optional<Job> take_due_task();
  void kill_job();
  std::optional<std::int32_t> take_input(bool wants_number);
  [[nodiscard]] bool is_own() const { return slot.name() == own_slot_name; }
  void send(std::string_view bytes);

  std::int32_t function_ = -1;  // of the task, once the slot is ready
  std::deque<Job> jobs_;        // that come before typed ones
  std::optional<Job> job_;
  std::size_t next_task_ = 0;
  bool are_tasks_paused_ = false;
  std::optional<Reading> reading_;
  std::vector<std::int32_t> entered_;  // the records of the calls that went through `enter`
  std::vector<std::string> strings_;
  std::map<std::string, std::int32_t, std::less<>> string_numbers_;
  Timer timer_{slot.host(), [this] { dispatch(); }};
};

}  // namespace mote::bitlash
