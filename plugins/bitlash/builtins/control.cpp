// Jobs, calls, the store, tasks and time.
#include "builtins/builtins.hpp"

namespace mote::bitlash {
namespace {

Duration milliseconds(std::int32_t count) { return std::chrono::milliseconds(std::max(count, 0)); }

void declare(Runner& runner, std::int32_t index, std::string_view name, std::string_view text,
             std::string_view function) {
  runner.functions.declare(index, std::string(name), std::string(text),
                           runner.slot.find_function(std::string(function).c_str()).value_or(-1));
}

/// Calling it is what makes a program need the pack.
std::int32_t start() { return 0; }
void begin_job(Call call, Runner& runner) {
  checked(runner, [&] { runner.begin_job(call); });
}
void end_job(Runner& runner) { runner.end_job(); }
void boot(Runner& runner) { runner.boot(); }
void refuse(Runner& runner, std::string_view message) { runner.refuse(std::string(message)); }

std::int32_t refuse_argument(Runner& runner, std::int32_t number, std::int32_t count) {
  runner.refuse(concat("there is no arg(", number, "), for arg(0) is ", count));
  return 0;
}

std::int32_t call_by_name(Call call, Runner& runner, std::string_view name) {
  checked(runner, [&] { runner.enter(call, std::string(name)); });
  return 0;
}

bool is_defined(Runner& runner, std::string_view name) {
  bool result = false;
  checked(runner, [&] { result = runner.functions.is_defined(std::string(name)); });
  return result;
}

// The store

void define(Runner& runner, std::string_view name, std::string_view text) {
  checked(runner, [&] {
    runner.shell.store.define(name, text);
    if (const auto user = runner.terminal(); user && user->is_interactive) runner.print("saved\n");
  });
}

void remove(Shell& shell, std::string_view name) { shell.store.remove(name); }

void remove_all(Runner& runner) {
  runner.tasks = {};
  runner.shell.store.clear();
}

bool is_address(Runner& runner, std::int32_t address) {
  if (address >= 0 && std::cmp_less(address, Store::size)) return true;
  runner.refuse(concat("the store has the addresses 0 to ", Store::size - 1, ", and no ", address));
  return false;
}

std::int32_t read_store(Runner& runner, std::int32_t address) {
  return is_address(runner, address) ? static_cast<unsigned char>(runner.shell.store.bytes()[address]) : 0;
}

void write_store(Runner& runner, std::int32_t address, std::int32_t value) {
  if (is_address(runner, address)) runner.shell.store.write(address, static_cast<char>(value));
}

/// The storage of the variable that `&` has given this address in.
std::optional<MutableArray> variable_at(const Runner& runner, std::int32_t address) {
  const bool is_inside = address >= variables_address && address < variables_address + 4 * variable_count;
  const auto global = is_inside ? runner.slot.global((address - variables_address) / 4) : std::nullopt;
  if (!global) return std::nullopt;
  return MutableArray({global->value.as,
                       static_cast<std::uint32_t>(global->value.length * mote_type_size(global->value.type)), MOTE_BYTE,
                       true});
}

std::int32_t read_register(Runner& runner, std::int32_t address) {
  const auto bytes = variable_at(runner, address);
  return bytes ? bytes->cell(address % 4 % bytes->size()) : runner.registers[static_cast<std::uint16_t>(address)];
}

void write_register(Runner& runner, std::int32_t address, std::int32_t value) {
  if (const auto bytes = variable_at(runner, address)) return bytes->set_cell(address % 4 % bytes->size(), value);
  runner.registers[static_cast<std::uint16_t>(address)] = static_cast<std::uint8_t>(value);
}

// Tasks and time

void run(Runner& runner, std::string_view given, std::int32_t interval) {
  checked(runner, [&] {
    const std::string name(given);
    if (!runner.functions.is_defined(name)) fail("there is no function '", name, "' to run");
    auto* place = std::ranges::find_if(runner.tasks, [](const auto& task) { return !task; });
    if (place == runner.tasks.end()) fail(task_count, " tasks are running already; see 'ps', and 'stop' one");
    *place = Task{name, milliseconds(interval), runner.slot.host().now() + milliseconds(interval), runner.terminal()};
  });
}

void stop(Runner& runner, std::int32_t number) {
  if (number >= 0 && number < std::ssize(runner.tasks)) runner.tasks.at(number).reset();
}

void stop_all(Runner& runner) { runner.tasks = {}; }

void stop_self(Runner& runner) {
  const auto number = runner.current_number();
  number ? stop(runner, static_cast<std::int32_t>(*number)) : stop_all(runner);
}

void delay(Call call, std::int32_t time) { call.sleep(milliseconds(time)); }
void pause(Call call, std::int32_t microseconds) { call.sleep(Duration(std::max(microseconds, 1))); }

void snooze(Call call, Runner& runner, std::int32_t time) {
  if (!runner.current_number()) return delay(call, time);
  if (Task* task = runner.current_task()) task->interval = milliseconds(time);
}

template <std::int64_t Unit>
std::int32_t elapsed(Call call) {
  call.poll_clock(Duration(Unit));
  return static_cast<std::int32_t>(call.host().now() / Duration(Unit));
}

std::int32_t draw(Call call, Runner& runner, std::int32_t limit) {
  if (!runner.random) runner.random.emplace(call.host().is_virtual_time() ? 1 : std::random_device()());
  return limit > 0 ? static_cast<std::int32_t>((*runner.random)() % limit) : 0;
}

template <bool WantsNumber>
std::int32_t read(Call call, Runner& runner) {
  return runner.read(call, WantsNumber);
}

constexpr auto builtins = std::array{
    function<declare>("bitlash.declare", "index, name, text, function", "Note a definition that is compiled already."),
    function<start>("bitlash.start", "", "The last call of a program's start."),
    function<begin_job>("bitlash.begin_job", "", "Run what is next."),
    function<end_job>("bitlash.end_job", "", "That has returned."),
    function<boot>("bitlash.boot", "", "The command."),
    function<refuse>("bitlash.fail", "message", "End the job with an error."),
    function<refuse_argument>("bitlash.refuse_argument", "number, count", "Likewise."),
    function<call_by_name>("bitlash.call", "name", "Call a stored function or a script file."),
    function<is_defined>("bitlash.is_defined", "name", "1 if there is one."),
    function<define>("bitlash.define", "name, text", "Store a function."),
    function<remove>("bitlash.remove", "name", "Erase one."),
    function<remove_all>("bitlash.remove_all", "", "Erase the store, and stop all tasks."),
    function<read_store>("bitlash.er", "address", "A byte of the store."),
    function<write_store>("bitlash.ew", "address, value", "Write one."),
    function<read_register>("bitlash.inb", "address", "A byte of the pretended memory."),
    function<write_register>("bitlash.outb", "address, value", "Write one."),
    function<run>("bitlash.run", "name, ms", "Start a task."),
    function<stop>("bitlash.stop", "number", "Stop one."),
    function<stop_all>("bitlash.stop_all", "", "Stop all."),
    function<stop_self>("bitlash.stop_self", "", "Stop the caller's, or outside a task all."),
    function<delay>("bitlash.delay", "ms", "Wait, and hold all tasks."),
    function<pause>("bitlash.pause", "microseconds", "Likewise."),
    function<snooze>("bitlash.snooze", "ms", "Set the task's interval, or outside a task wait."),
    function<elapsed<1000>>("bitlash.millis", "", "Milliseconds since the start."),
    function<elapsed<1>>("bitlash.micros", "", "Microseconds since the start."),
    function<draw>("bitlash.random", "n", "A number from 0 to n - 1."),
    function<read<false>>("bitlash.getkey", "", "Wait for a byte from the console. -1 at its end."),
    function<read<true>>("bitlash.getnum", "", "Wait for a line, and give its number."),
};

}  // namespace

BuiltinTable control_builtins() { return builtins; }

}  // namespace mote::bitlash
