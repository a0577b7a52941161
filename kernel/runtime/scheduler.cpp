#include "kernel/runtime/scheduler.hpp"

#include "kernel/base/text.hpp"
#include "kernel/runtime/faults.hpp"
#include "kernel/runtime/runtime.hpp"

namespace mote {
namespace {

using engine::Stop;

/// An engine returns after this many instructions, for a look at the clock.
constexpr std::int64_t quantum = 200'000;
/// A return for any other reason counts as this many, so that slices are bounded whatever the program does.
constexpr std::int64_t least_work = 1000;
/// In virtual time a slice is counted in instructions, so that every run is the same.
constexpr std::int64_t virtual_slice = 1'000'000;

// In virtual time, a task that reads the clock this often without waiting is polling it. It then gets a few reads at
// each step of the clock, so that the code after its loop sees the time at which the loop ended.
constexpr std::uint32_t reads_that_mean_polling = 10'000;
constexpr std::uint32_t reads_per_step = 16;
/// The same loop may watch a finer clock too.
constexpr Time longest_polling_step = 1000;

constexpr std::size_t most_outer_machines = 256;

/// The current step, then each call around it.
std::vector<const engine::Step*> active_steps(const Task& task) {
  std::vector<const engine::Step*> steps = engine::active_steps(task.machine);
  for (std::size_t index = task.outer_machines.size(); index-- > 0;) {
    for (const engine::Step* step : engine::active_steps(task.outer_machines[index].first)) steps.push_back(step);
  }
  return steps;
}

}  // namespace

Scheduler::Scheduler(Runtime& runtime, LinkedCode& code, std::function<void()> wake)
    : runtime_(runtime),
      code_(code),
      wake_(std::move(wake)),
      budget_(runtime.setup().manifest.limits.number("budget")),
      most_tasks_(runtime.setup().manifest.limits.number("events")),
      depth_limit_(runtime.setup().manifest.limits.number("call_depth")),
      stack_size_(runtime.setup().manifest.limits.number("stack")) {}

// Starting and ending tasks

void Scheduler::open() {
  is_open_ = true;
  wake_();
}

void Scheduler::close() {
  is_open_ = false;
  const auto may_go_on = [&](const Task& task) { return &task == holder_ && task.is_callback(); };
  for (auto task = tasks_.begin(); (task = std::ranges::find_if_not(tasks_, may_go_on)) != tasks_.end();)
    end(*task, false);
}

void Scheduler::abort() {
  is_open_ = false;
  while (!tasks_.empty()) end(tasks_.front(), false);
}

bool Scheduler::start(Task::Kind kind, std::int32_t function, std::span<const mote_value> arguments,
                      Task::Completion done) {
  if (function < 0 || std::cmp_greater_equal(function, code_.function_count())) return false;
  if (kind != Task::Kind::life_cycle && tasks_.size() >= most_tasks_) return false;
  Task& task = tasks_.emplace_back(Task{kind, function, std::move(done)});
  task.id = runtime_.loop().new_id();
  task.arguments.assign(arguments.begin(), arguments.end());
  task.argument_arrays.reserve(arguments.size());
  for (mote_value& argument : task.arguments) {
    if (!argument.is_array) continue;
    const auto* first = static_cast<const char*>(argument.as.data);
    argument.as.data =
        task.argument_arrays.emplace_back(first, first + argument.length * mote_type_size(argument.type)).data();
  }
  wake_();
  return true;
}

bool Scheduler::is_busy(std::int32_t function) const {
  return std::ranges::count(tasks_, function, &Task::function) > 0;
}

Task* Scheduler::find_spawned(std::int32_t function) {
  const auto task = std::ranges::find_if(tasks_, [&](const Task& item) {
    return item.kind == Task::Kind::spawned && item.function == function && !item.is_killed;
  });
  return task != tasks_.end() ? &*task : nullptr;
}

std::int32_t Scheduler::spawn(std::int32_t function) {
  std::int32_t number = 0;
  const auto has_number = [&](const Task& task) { return task.kind == Task::Kind::spawned && task.number == number; };
  while (std::ranges::any_of(tasks_, has_number)) ++number;
  if (number >= runtime_.setup().manifest.limits.number("tasks") || is_spawned(function) ||
      !start(Task::Kind::spawned, function)) {
    return -1;
  }
  return tasks_.back().number = number;
}

bool Scheduler::kill(std::int32_t function) {
  Task* task = find_spawned(function);
  if (task == nullptr) return false;
  // It may be in a builtin further up the C++ stack, so it is only marked, and ends when its turn comes.
  task->is_killed = true;
  task->machine.interrupt = true;
  wake_();
  return true;
}

bool Scheduler::begin(Task& task) {
  task.stack = runtime_.stacks().take(stack_size_);
  if (task.is_callback()) started_callbacks_.push_back(task.function);
  task.machine.memory = code_.memory();
  task.machine.depth_limit = depth_limit_;
  const engine::Routine& routine = code_.routine(task.function);
  task.first_step = routine.steps.data();
  if (engine::start(task.machine, routine, {task.stack.data(), task.stack.size()}, task.arguments)) return true;
  fault_ = concat(code_.describe(routine.steps.data()).back().place,
                  ": fault: ", explain(Stop::stack_full, task.machine), "\n  in ", routine.function->name);
  return false;
}

void Scheduler::end(Task& task, bool completed) {
  std::list<Task> ended;
  ended.splice(ended.end(), tasks_, std::ranges::find_if(tasks_, [&](const Task& item) { return &item == &task; }));
  if (holder_ == &task) holder_ = nullptr;
  if (task.has_started()) {
    if (task.is_callback()) started_callbacks_.erase(std::ranges::find(started_callbacks_, task.function));
    runtime_.stacks().give_back(std::move(task.stack));
  }
  if (task.wait) {
    runtime_.loop().cancel(task.wait->id);
    runtime_.forget_suspension(task.wait->id);
    if (task.wait->cancelled) task.wait->cancelled();
  }
  if (task.done) task.done(completed, completed ? task.machine.result : mote_scalar{});
}

void Scheduler::abandon(Task& task) {
  warn_at(task.machine.step,
          concat(code_.function(task.function).name, " was abandoned after ", budget_,
                 " instructions; move long work to a task, or raise limits.budget"),
          "budget");
  end(task, false);
}

// Running them

Task* Scheduler::next_task() {
  if (!fault_.empty()) return nullptr;
  const auto can_run = [&](const Task& task) {
    if (task.is_killed) return true;
    if (task.wait || (holder_ != nullptr && holder_ != &task)) return false;
    return task.has_started() || task.kind != Task::Kind::event ||
           (is_open_ && std::ranges::count(started_callbacks_, task.function) == 0);
  };
  const auto task = std::ranges::find_if(tasks_, can_run);
  return task != tasks_.end() ? &*task : nullptr;
}

std::int64_t Scheduler::run_slice() {
  Task* task = next_task();
  if (task == nullptr) return 0;
  if (task->is_killed) {
    end(*task, false);
    return 0;
  }
  if (!task->has_started() && !begin(*task)) return 0;
  const bool has_budget = task->is_callback();
  holder_ = has_budget || is_exclusive_ ? task : nullptr;

  const bool is_virtual = runtime_.clock().is_virtual();
  const Time slice_end = is_virtual ? 0 : Clock::real_time() + runtime_.turn_length();
  for (std::int64_t work = 0;;) {
    const auto fuel = static_cast<std::int32_t>(
        has_budget ? std::clamp<std::int64_t>(budget_ - task->instructions, 0, quantum) : quantum);
    current_ = task;
    const Stop stop = engine::run(task->machine, fuel);
    current_ = nullptr;
    const std::int64_t spent = std::int64_t{fuel} - task->machine.fuel;
    task->instructions += spent;
    code_.account(stop != Stop::finished ? task->machine.step : task->first_step, spent);
    work += std::max(spent, least_work);
    if (!handle(*task, stop)) return has_budget ? 0 : work;
    if (is_virtual ? work >= virtual_slice : Clock::real_time() >= slice_end) {
      move_to_back(*task);
      return has_budget ? 0 : work;
    }
  }
}

bool Scheduler::handle(Task& task, Stop stop) {
  engine::Machine& machine = task.machine;
  switch (stop) {
    case Stop::finished: {
      if (task.outer_machines.empty()) return end(task, true), false;
      const mote_scalar result = machine.result;
      machine = task.outer_machines.back().first;
      task.outer_machines.pop_back();
      engine::complete_builtin(machine, result);
      break;
    }
    case Stop::preempted: break;
    case Stop::interrupted: settle(task, machine.result); break;
    case Stop::read_outside:
      if (!warned_steps_.contains(machine.step - 1)) warn_at(machine.step - 1, explain(stop, machine), "read");
      break;
    case Stop::announced:
      for (const auto& [pack, state] : code_.packs()) {
        const auto written = pack->library.pack.global_written;
        if (written != nullptr) written(pack->state, state, code_.find_global(code_.memory() + machine.index));
      }
      break;
    default: fault_ = describe_fault(code_, active_steps(task), explain(stop, machine));
  }
  if (!fault_.empty()) return false;
  if (task.is_callback() && task.instructions > budget_) {
    abandon(task);
    return false;
  }
  // A closed slot's last event has had its chance to finish.
  if (task.kind == Task::Kind::event && !is_open_ && holder_ != &task) task.is_killed = true;
  return !task.wait && !task.is_killed;
}

void Scheduler::move_to_back(const Task& task) {
  tasks_.splice(tasks_.end(), tasks_, std::ranges::find_if(tasks_, [&](const Task& item) { return &item == &task; }));
}

// Waiting

void Scheduler::ask_to_wait(Task::Wait wait) {
  if (current_ == nullptr) return;
  current_->wait = std::move(wait);
  current_->machine.interrupt = true;
}

void Scheduler::sleep(Time duration, bool holds_slot) {
  if (current_ != nullptr && duration > 0) current_->clock_reads = 0;
  if (duration <= 0 && is_polling()) duration = longest_polling_step;
  ask_to_wait({.holds_slot = holds_slot, .until = after(runtime_.clock().now(), duration)});
}

mote_id Scheduler::suspend(const mote_call& call, std::uint32_t flags, std::function<void()> cancelled) {
  // Another task may reach the same call meanwhile, and would overwrite the list.
  if (current_ != nullptr && call.arguments != current_->arguments.data()) {
    current_->arguments.assign(call.arguments, call.arguments + call.count);
  }
  const mote_id id = runtime_.loop().new_id();
  ask_to_wait({.holds_slot = (flags & MOTE_HOLD_SLOT) != 0,
               .is_real = (flags & MOTE_VIRTUAL_WAIT) == 0,
               .id = id,
               .cancelled = std::move(cancelled)});
  return id;
}

bool Scheduler::is_polling() {
  if (!runtime_.clock().is_virtual() || current_ == nullptr || ++current_->clock_reads <= reads_that_mean_polling)
    return false;
  current_->clock_reads -= reads_per_step;
  return true;
}

void Scheduler::poll_clock(Time resolution) {
  if (!is_polling()) return;
  const Time step = std::clamp<Time>(resolution, 1, longest_polling_step);
  const Time now = runtime_.clock().now();
  ask_to_wait({.holds_slot = current_->is_callback(), .until = now - now % step + step, .calls_again = true});
}

void Scheduler::call_instead(std::int32_t function) {
  if (current_ == nullptr || function < 0 || std::cmp_greater_equal(function, code_.function_count())) return;
  current_->function_instead = function;
  current_->machine.interrupt = true;
}

void Scheduler::enter(Task& task, std::int32_t function) {
  engine::Machine inner = task.machine;
  if (task.outer_machines.size() < most_outer_machines &&
      engine::start(inner, code_.routine(function), engine::free_stack(task.machine), {})) {
    task.outer_machines.emplace_back(std::exchange(task.machine, inner), function);
  } else if (fault_.empty()) {
    fault_ = describe_fault(code_, active_steps(task), "stack overflow: code that is made at run time nests too deep");
  }
}

std::int32_t Scheduler::latest_function() const {
  std::int32_t latest = -1;
  for (const Task& task : tasks_) {
    latest = std::max(latest, task.function);
    for (const auto& [machine, function] : task.outer_machines) latest = std::max(latest, function);
  }
  return latest;
}

void Scheduler::settle(Task& task, mote_scalar result) {
  if (const auto function = std::exchange(task.function_instead, std::nullopt); function && !task.wait)
    return enter(task, *function);
  if (!task.wait) return engine::complete_builtin(task.machine, result);
  Task::Wait& wait = *task.wait;
  if (wait.holds_slot || is_exclusive_) {
    if (holder_ == nullptr) holder_ = &task;
  } else if (holder_ == &task) {
    holder_ = nullptr;
  }
  if (!wait.until) {
    runtime_.remember_suspension(wait.id, *this, wait.is_real);
    return;
  }
  wait.id = runtime_.loop().start_timer({}, *wait.until, 0, MOTE_KEEP_ALIVE, [this, &task] {
    if (!task.wait->calls_again) engine::complete_builtin(task.machine, task.machine.result);
    make_ready(task);
  });
  task.machine.result = result;
}

void Scheduler::make_ready(Task& task) {
  task.wait.reset();
  move_to_back(task);
  wake_();
}

bool Scheduler::resume(mote_id wait, const std::function<mote_scalar(mote_call&)>& finish) {
  const auto task = std::ranges::find_if(tasks_, [&](const Task& item) { return item.wait && item.wait->id == wait; });
  if (task == tasks_.end() || task->is_killed || !fault_.empty()) return false;
  runtime_.forget_suspension(wait);
  make_ready(*task);

  mote_call call = engine::current_builtin(task->machine);
  call.arguments = task->arguments.data();
  Task* const interrupted = std::exchange(current_, &*task);
  const mote_scalar result = finish(call);
  current_ = interrupted;
  if (current_ != nullptr && !fault_.empty()) current_->machine.interrupt = true;
  settle(*task, result);
  return true;
}

// Reporting

void Scheduler::raise_fault(std::string_view message) {
  if (current_ == nullptr || !fault_.empty()) return;
  fault_ = describe_fault(code_, active_steps(*current_), message);
  current_->machine.interrupt = true;
}

void Scheduler::warn(std::string_view message) {
  if (current_ != nullptr) warn_at(current_->machine.step, message, message);
}

void Scheduler::warn_at(const engine::Step* step, std::string_view message, std::string_view topic) {
  // A server that was down yesterday may have a bad certificate today. Numbers alone make no new kind.
  constexpr std::size_t most_kinds = 4;
  std::set<std::size_t>& kinds = warned_steps_[step];
  std::size_t kind = 0;
  for (const char letter : topic) kind = (letter >= '0' && letter <= '9') || letter == '-' ? kind : 31 * kind + letter;
  if (kinds.size() == most_kinds || !kinds.insert(kind).second) return;
  const std::string place = code_.describe(step).front().place;
  if (warned_places_.insert(concat(place, ' ', topic)).second) runtime_.log(MOTE_LOG_WARNING, message, place);
}

std::size_t Scheduler::call_depth() const {
  std::size_t depth = 0;
  if (current_ == nullptr) return depth;
  for (const engine::Step* step : active_steps(*current_)) depth += code_.describe(step).size();
  return depth;
}

}  // namespace mote
