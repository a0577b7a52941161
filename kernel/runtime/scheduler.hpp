// The tasks of one slot: which runs next, and for how long.
#pragma once

#include <list>
#include <set>
#include <span>

#include "kernel/runtime/linked_code.hpp"
#include "kernel/runtime/task.hpp"

namespace mote {

class Scheduler {
 public:
  /// `wake` is called whenever a task may have become able to run.
  Scheduler(Runtime& runtime, LinkedCode& code, std::function<void()> wake);

  /// No task runs while another waits.
  void make_exclusive() { is_exclusive_ = true; }
  /// Lets events start.
  void open();
  /// Ends every task, except that a callback in the middle of computing may go on to where it would give way.
  void close();
  /// Ends every task.
  void abort();

  /// False if the function does not exist, or the slot holds all the tasks that it may.
  bool start(Task::Kind kind, std::int32_t function, std::span<const mote_value> arguments = {},
             Task::Completion done = {});
  /// Whether a task with this function is queued, running or waiting.
  [[nodiscard]] bool is_busy(std::int32_t function) const;

  // As in mote_tasks.
  std::int32_t spawn(std::int32_t function);
  bool kill(std::int32_t function);
  bool is_spawned(std::int32_t function) { return find_spawned(function) != nullptr; }

  [[nodiscard]] std::size_t task_count() const { return tasks_.size(); }
  /// The highest number among the functions that tasks have been started with, or had called instead; or -1.
  [[nodiscard]] std::int32_t latest_function() const;
  /// Of the task that is in a builtin now; else 0.
  [[nodiscard]] std::size_t call_depth() const;
  /// With its call stack. After a fault no task runs.
  [[nodiscard]] const std::string& fault() const { return fault_; }
  /// A callback has been preempted, and what it is writing may be half done.
  [[nodiscard]] bool is_inside_callback() const { return holder_ != nullptr && holder_->is_callback(); }

  bool can_run() { return next_task() != nullptr; }
  /// Runs the next task for one time slice. Returns the work that was done without a budget, in instructions.
  std::int64_t run_slice();

  // For the builtin that is being called, as in mote_host.
  void raise_fault(std::string_view message);
  void warn(std::string_view message);
  [[nodiscard]] bool in_callback() const { return current_ != nullptr && current_->is_callback(); }
  [[nodiscard]] mote_id caller() const { return current_ != nullptr ? current_->id : 0; }
  [[nodiscard]] std::int32_t entry() const { return current_ != nullptr ? current_->function : -1; }
  void sleep(Time duration, bool holds_slot);
  mote_id suspend(const mote_call& call, std::uint32_t flags, std::function<void()> cancelled);
  void poll_clock(Time resolution);
  void call_instead(std::int32_t function);
  bool resume(mote_id wait, const std::function<mote_scalar(mote_call&)>& finish);

 private:
  Task* next_task();
  Task* find_spawned(std::int32_t function);
  bool begin(Task& task);
  /// False if the task's turn is over.
  bool handle(Task& task, engine::Stop stop);
  /// Counts a read of the clock, or a wait of no length, by the current task.
  bool is_polling();
  void ask_to_wait(Task::Wait wait);
  /// Does what the builtin that the task was interrupted in has asked for.
  void settle(Task& task, mote_scalar result);
  void enter(Task& task, std::int32_t function);
  void make_ready(Task& task);
  void move_to_back(const Task& task);
  void end(Task& task, bool completed);
  void abandon(Task& task);
  /// A source line warns once on each topic, and a step on only a few.
  void warn_at(const engine::Step* step, std::string_view message, std::string_view topic);

  Runtime& runtime_;
  LinkedCode& code_;
  std::function<void()> wake_;
  const std::int64_t budget_;
  const std::size_t most_tasks_;
  const std::uint32_t depth_limit_;
  const std::size_t stack_size_;

  std::list<Task> tasks_;                        // in the order of their turns
  Task* holder_ = nullptr;                       // no other task runs while this is set
  Task* current_ = nullptr;                      // whose code or builtin is running
  std::vector<std::int32_t> started_callbacks_;  // their functions
  bool is_open_ = false;
  bool is_exclusive_ = false;
  std::string fault_;
  std::map<const engine::Step*, std::set<std::size_t>> warned_steps_;  // with the kinds of their warnings
  std::set<std::string> warned_places_;
};

}  // namespace mote
