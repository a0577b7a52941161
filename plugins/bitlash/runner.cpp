#include "runner.hpp"

#include "mote/cpp/failure.hpp"
#include "mote/services/slots.h"
#include "mote/services/tasks.h"

namespace mote::bitlash {
namespace {

using namespace std::chrono_literals;

/// Below the kernel's own limit, whose fault would end the slot.
constexpr std::size_t most_entered = 200;
constexpr std::int32_t first_string = 0x10000;
constexpr std::size_t most_strings = 1 << 16;
constexpr std::int32_t usual_baud = 9600;

const mote_tasks& task_service(Host host) {
  return *host.find_service<mote_tasks>(MOTE_TASKS_SERVICE, MOTE_TASKS_VERSION);
}
const mote_serial* find_serial(Host host) {
  return host.find_service<mote_serial>(MOTE_SERIAL_SERVICE, MOTE_SERIAL_VERSION);
}

std::int32_t read_global(const Slot& slot, std::int32_t number) {
  const auto global = slot.global(number);
  return global ? Array(global->value).cell(0) : 0;
}

}  // namespace

Runner::~Runner() {
  const Host host = slot.host();
  std::erase(shell.runners, this);
  for (const auto& [pin, port] : ports) {
    if (const mote_serial* serial = find_serial(host)) serial->close(serial->self, port);
  }
  shell.store.save();
  if (!job_) return;
  mote_slot_status status{.size = sizeof status};
  host.find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION)->status(slot.handle(), &status);
  if (const auto user = terminal(); user && *status.fault != '\0') user->note_fault(status.fault);
  if (is_own() && *status.fault != '\0') {
    if (const auto number = current_number()) tasks.at(*number).reset();
    shell.rescued_tasks = std::move(tasks);
    auto& variables = shell.rescued_variables.emplace();
    for (std::int32_t number = 0; number < variable_count; ++number) variables.at(number) = read_global(slot, number);
  }
  shell.report_end(*std::move(job_));
  shell.agenda.add([&all = shell] { all.provide_runner(); });
}

void Runner::ready() {
  function_ = slot.find_function(runner_name).value_or(-1);
  shell.store.refresh();
  functions.follow_store();
  const auto variables = is_own() ? std::exchange(shell.rescued_variables, std::nullopt) : std::nullopt;
  for (std::int32_t number = 0; variables && number < variable_count; ++number)
    slot.write_global(number, make_value(variables->at(number)));
  if (variables) tasks = std::exchange(shell.rescued_tasks, {});
  if (!variables)
    jobs_.push_back(
        {.kind = Job::Kind::startup,
         .terminal = is_own() && !shell.typed.empty() ? shell.typed.front().terminal : std::weak_ptr<Terminal>()});
  jobs_.push_back({Job::Kind::program});
  dispatch();
}

// Choosing the next job

std::optional<Job> Runner::take_due_task() {
  std::optional<std::size_t> first;
  for (std::size_t turn = 0; turn < task_count && !are_tasks_paused_; ++turn) {
    const std::size_t number = (next_task_ + turn) % task_count;
    const auto due = [&](std::size_t index) { return tasks.at(index).value().due; };
    if (tasks.at(number) && (!first || due(number) < due(*first))) first = number;
  }
  if (!first) return std::nullopt;
  const Task& task = tasks.at(*first).value();
  if (task.due > slot.host().now()) return timer_.start(task.due, {}, MOTE_KEEP_ALIVE), std::nullopt;
  next_task_ = *first + 1;
  return Job{Job::Kind::task, task.name, task.terminal, *first};
}

void Runner::dispatch() {
  if (job_ || function_ < 0) return;
  const mote_tasks& service = task_service(slot.host());
  if (service.is_running(slot.handle(), function_)) return dispatch_soon();
  std::deque<Job>& queue = jobs_.empty() && shell.runner() == this ? shell.typed : jobs_;
  if (queue.empty()) {
    job_ = take_due_task();
  } else {
    job_ = std::move(queue.front());
    queue.pop_front();
  }
  if (job_) service.spawn(slot.handle(), function_);
}

bool Runner::has_tasks() const {
  return std::ranges::any_of(tasks, [](const auto& task) { return task.has_value(); });
}

Task* Runner::current_task() {
  if (!job_ || job_->kind != Job::Kind::task) return nullptr;
  std::optional<Task>& task = tasks.at(job_->task);
  return task && task->name == job_->text ? &*task : nullptr;
}

// Running it

void Runner::begin_job(Call call) {
  if (!job_) return;
  slot.write_global(record_global, make_value(0));
  if (const auto records = slot.global(records_global)) MutableArray(records->value).set_cell(0, 0);
  if (job_->kind == Job::Kind::line) shell.store.refresh();
  switch (job_->kind) {
    case Job::Kind::program: return call.call_instead(slot.find_function(program_name).value_or(-1));
    case Job::Kind::line: return call.call_instead(functions.link_line(job_->text));
    case Job::Kind::task: return enter(call, job_->text);
    case Job::Kind::startup:
    case Job::Kind::prompt: break;
  }
  const char* name = job_->kind == Job::Kind::startup ? "startup" : "prompt";
  if (shell.store.find(name) != nullptr) return enter(call, name);
  if (job_->kind == Job::Kind::prompt) job_->text = "> ";
}

void Runner::enter(Call call, const std::string& name) {
  const std::int32_t record = read_global(slot, record_global);
  while (!entered_.empty() && entered_.back() >= record) entered_.pop_back();
  if (entered_.size() == most_entered) fail("stack overflow: calls nest too deep; end the recursion");
  entered_.push_back(record);
  call.call_instead(functions.find(name));
}

void Runner::end_job() {
  if (!job_) return;
  if (Task* task = current_task()) task->due = slot.host().now() + std::max<Duration>(task->interval, 1ms);
  shell.report_end(*std::exchange(job_, std::nullopt));
  output_pin = 0;
  reading_.reset();
  strings_.clear();
  string_numbers_.clear();
  dispatch_soon();
}

void Runner::kill_job() {
  task_service(slot.host()).kill(slot.handle(), function_);
  end_job();
}

void Runner::refuse(const std::string& message) {
  const auto user = terminal();
  if (!user && !is_own()) throw Fault(message);
  const std::string text =
      job_ && job_->kind == Job::Kind::task ? concat(message, "; the task '", job_->text, "' is stopped") : message;
  user ? user->complain(text) : slot.host().log(MOTE_LOG_ERROR, text);
  if (job_ && job_->kind == Job::Kind::task) tasks.at(job_->task).reset();
  kill_job();
}

void Runner::boot() {
  for (std::int32_t number = 0; number < variable_count; ++number) slot.write_global(number, make_value(0));
  tasks = {};
  if (job_ && job_->kind == Job::Kind::program) jobs_.push_front({Job::Kind::program});
  jobs_.push_front({.kind = Job::Kind::startup, .terminal = terminal()});
  kill_job();
}

void Runner::interrupt() {
  tasks = {};
  are_tasks_paused_ = false;
  if (job_) kill_job();
}

void Runner::toggle_tasks() {
  are_tasks_paused_ = !are_tasks_paused_;
  dispatch_soon();
}

// Input

std::optional<std::int32_t> Runner::take_input(bool wants_number) {
  const auto user = terminal();
  std::string& input = user ? user->input : shell.keys;
  const bool has_ended = user ? user->has_ended : slot.host().is_virtual_time();
  const std::size_t end = wants_number ? input.find_first_of("\r\n") : input.empty() ? std::string::npos : 0;
  if (end == std::string::npos && !has_ended) return std::nullopt;
  const std::string taken = input.substr(0, end == std::string::npos ? end : end + 1);
  input.erase(0, taken.size());
  if (taken.empty()) return -1;
  if (!wants_number) return static_cast<unsigned char>(taken[0]);
  return static_cast<std::int32_t>(std::strtoll(taken.c_str(), nullptr, 10));
}

std::int32_t Runner::read(Call call, bool wants_number) {
  if (const auto value = take_input(wants_number)) return *value;
  reading_.emplace(Reading{Suspension(call), wants_number});
  if (const auto user = terminal()) user->want_input();
  return 0;
}

bool Runner::offer_input(const Terminal* terminal) {
  if (!reading_ || this->terminal().get() != terminal) return false;
  if (const auto value = take_input(reading_->wants_number))
    std::exchange(reading_, std::nullopt).value().suspension.resume(*value);
  return true;
}

// Output

void Runner::print(std::string_view bytes) {
  // Whoever reads this may take it that what came before is stored.
  shell.store.save();
  if (output_pin != 0) return send(bytes);
  if (job_ && job_->kind == Job::Kind::prompt) {
    job_->text += bytes.substr(0, longest_text - std::min<std::size_t>(job_->text.size(), longest_text));
  } else if (const auto user = terminal()) {
    user->write(bytes);
  } else {
    slot.host().print(bytes);
  }
}

void Runner::send(std::string_view bytes) {
  const Host host = slot.host();
  const auto& slots = *host.find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
  const auto* serial = host.load_service<mote_serial>(MOTE_SERIAL_SERVICE, MOTE_SERIAL_VERSION);
  if (serial == nullptr || slots.find_service(slot.handle(), MOTE_SERIAL_SERVICE, MOTE_SERIAL_VERSION) == nullptr)
    fail("printing to a pin needs the pack 'gpio'; add that under 'packs'");
  const mote_serial_format format{bauds.try_emplace(output_pin, usual_baud).first->second, 8, 'N', 1};
  if (!ports.contains(output_pin)) {
    const mote_serial_request request{.size = sizeof request,
                                      .owner = "bitlash",
                                      .receive_pin = -1,
                                      .transmit_pin = output_pin,
                                      .format = format,
                                      .received = [](void*, const std::uint8_t*, std::size_t) {}};
    const mote_id port = serial->open(serial->self, &request);
    if (port == 0) fail("pin ", output_pin, " has no serial port that can be had");
    ports[output_pin] = port;
  }
  serial->write(serial->self, ports[output_pin], reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
}

std::int32_t Runner::number_of(std::string_view text) {
  if (const auto known = string_numbers_.find(text); known != string_numbers_.end()) return known->second;
  // Only texts that builtins make can be so many, and such a one is used at once.
  if (strings_.size() == most_strings) {
    string_numbers_.erase(strings_.back());
    strings_.pop_back();
  }
  strings_.emplace_back(text);
  return string_numbers_[strings_.back()] = first_string + static_cast<std::int32_t>(strings_.size() - 1);
}

std::string_view Runner::string(std::int32_t number) const {
  if (number < first_string || number - first_string >= std::ssize(strings_)) return {};
  return strings_[number - first_string];
}

}  // namespace mote::bitlash
