// Background tasks, each named by its function.
#include "mote/services/tasks.h"

#include "builtins.hpp"
#include "state.hpp"

namespace mote::standard {
namespace {

const mote_tasks& tasks(Call call) {
  return runtime_service<mote_tasks>(call.host(), MOTE_TASKS_SERVICE, MOTE_TASKS_VERSION);
}

std::optional<std::int32_t> find(Call call, FunctionName name) {
  return call.slot().find_function(std::string(name.text).c_str());
}

std::int32_t spawn(Call call, FunctionName name, std::optional<std::int32_t> /*stack_size*/) {
  const auto function = find(call, name);
  return function ? tasks(call).spawn(call.slot().handle(), *function) : -1;
}

std::int32_t kill(Call call, FunctionName name) {
  const auto function = find(call, name);
  return function && tasks(call).kill(call.slot().handle(), *function) ? 0 : -1;
}

bool is_running(Call call, FunctionName name) {
  const auto function = find(call, name);
  return function && tasks(call).is_running(call.slot().handle(), *function);
}

constexpr auto builtins = std::array{
    function<spawn>("spawnTask", "name, stackKb",
                    "Start a function as a task and return its number; -1 if it is running or there are too many. "
                    "stackKb is ignored."),
    function<kill>("killTask", "name", "End a spawned task at once. Returns 0, or -1 if it is not running."),
    function<is_running>("taskRunning", "name", "1 if the function is running as a spawned task."),
};

}  // namespace

BuiltinTable task_builtins() { return builtins; }

}  // namespace mote::standard
