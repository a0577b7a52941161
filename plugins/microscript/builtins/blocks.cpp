// The start of a script, and its scheduled blocks.
#include "builtins/builtins.hpp"

namespace mote::microscript {
namespace {

using Cause = Schedule::Cause;
using std::chrono::milliseconds;

constexpr std::int32_t most_ids = 1 << 18;

std::int32_t function_of(const Running& script, std::string_view name) {
  const auto function = script.slot.find_function(std::string(name).c_str());
  if (!function) fail("the script has no block '", name, "'");
  return *function;
}

void start(Running& script, std::int32_t ids) {
  script.regulators.resize(std::clamp(ids, 0, most_ids));
  script.schedule.start();
}

void every(Running& script, std::string_view block, std::int32_t interval, std::optional<std::string_view> label) {
  const auto period = interval >= 0 ? std::optional<Duration>(milliseconds(std::max(interval, 1))) : std::nullopt;
  script.schedule.add(function_of(script, block), period, Cause::trigger, std::optional<std::string>(label));
}

void run_once(Running& script, std::string_view block, Duration age) {
  if (!script.schedule.run_once(function_of(script, block), age))
    fail("too many runs are pending; a delay adds one each time that it is reached");
}

void after(Running& script, std::string_view block, std::int32_t time) {
  run_once(script, block, milliseconds(std::max(time, 0)));
}

void delay(Running& script, std::string_view block, std::int32_t time) {
  run_once(script, block, script.schedule.age() + milliseconds(std::max(time, 0)));
}

template <Cause Wanted>
void handle(Running& script, std::string_view block, std::optional<std::string_view> label) {
  script.schedule.add(function_of(script, block), std::nullopt, Wanted, std::string(label.value_or("*")));
}

void trigger(Running& script, std::string_view label) { script.schedule.trigger(label); }

constexpr auto builtins = std::array{
    function<start>("microscript.start", "ids", "Start the script's clock, and make room for its timers."),
    function<every>("microscript.every", "block, ms, label", "Run a block at each multiple of a time."),
    function<after>("microscript.after", "block, ms", "Run it once, that long after the start."),
    function<delay>("microscript.delay", "block, ms", "Run it once, that long from now."),
    function<handle<Cause::trigger>>("microscript.ontrigger", "block, label", "Run it when it is triggered."),
    function<handle<Cause::mqtt>>("microscript.onmqtt", "block, key", "Run it for the messages with a key."),
    function<handle<Cause::lora>>("microscript.onlora", "block, key", "Run it for the uplinks with a field."),
    function<trigger>("microscript.trigger", "label", "Run the blocks with that label next."),
};

}  // namespace

BuiltinTable block_builtins() { return builtins; }

}  // namespace mote::microscript
