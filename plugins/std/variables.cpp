// Saving, watching and inspecting a program's variables.
#include "builtins.hpp"
#include "mote/cpp/format.hpp"
#include "mote/services/slots.h"
#include "state.hpp"

namespace mote::standard {
namespace {

const mote_slots& slots(Call call) {
  return runtime_service<mote_slots>(call.host(), MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
}

mote_slot_status status_of(Call call) {
  mote_slot_status status{};
  status.size = sizeof status;
  slots(call).status(call.slot().handle(), &status);
  return status;
}

void log(Call call, std::string_view format, std::initializer_list<mote_value> values) {
  constexpr std::size_t longest_line = 4096;
  call.host().log(MOTE_LOG_INFO, std::string(Formatter(longest_line).format(format, values).text()));
}

/// Logs the elements from `first` on that make one line, and returns the index after them.
std::size_t log_elements(Call call, const mote_global& global, std::size_t first) {
  constexpr std::size_t elements_per_line = 16;
  const Array array(global.value);
  const std::size_t end = std::min(first + elements_per_line, array.size());
  Formatter elements(elements_per_line * sizeof " -1.23456789e+38");
  for (std::size_t index = first; index < end; ++index) {
    // Nine digits tell any two floats apart, so the log can serve as a backup.
    elements.format(array.type() == MOTE_FLOAT ? " %.9g" : " %d", std::array{array.element(index)});
  }
  const mote_value name = make_value(global.name);
  if (global.is_scalar) {
    log(call, "  %s =%s", {name, make_value(elements.text())});
  } else {
    log(call, "  %s[%u] =%s", {name, make_value(static_cast<std::int32_t>(first)), make_value(elements.text())});
  }
  return end;
}

void save(Call call) { slots(call).save(call.slot().handle()); }

std::int32_t dump_persistent(Call call) {
  const mote_slot_status status = status_of(call);
  log(call, "persistent variables of %s, kept in '%s':", {make_value(status.program), make_value(status.store)});
  std::int32_t count = 0;
  for (std::int32_t number = 0; const auto global = call.slot().global(number); ++number) {
    if ((global->flags & MOTE_GLOBAL_PERSISTENT) == 0) continue;
    for (std::size_t index = 0; index < global->value.length;) index = log_elements(call, *global, index);
    ++count;
  }
  return count;
}

void dump_machine(Call call) {
  const mote_slot_status status = status_of(call);
  const auto value = [](std::uint64_t count) { return make_value(static_cast<std::int32_t>(count)); };
  log(call, "%s: tasks %u, call depth %u, globals %u bytes",
      {make_value(status.program), value(status.tasks), value(status.depth), value(status.memory)});
  for (std::int32_t number = 0; const auto global = call.slot().global(number); ++number) {
    log_elements(call, *global, 0);
  }
}

std::int32_t call_depth(Call call) { return static_cast<std::int32_t>(status_of(call).depth); }

constexpr auto builtins = std::array{
    function<save>("saveVars", "", "Write the persist variables to their store now, if they have changed."),
    function<dump_persistent>("dumpPersist", "", "Log every persist variable in full, and return their number."),
    function<dump_machine>("dumpVM", "", "Log the program's state and its globals, with up to 16 elements of each."),
    function<call_depth>("vmStackDepth", "", "How many calls deep the running code is."),
    intrinsic("changed", "int(watched)", "variable",
              "1 if a watch variable differs from its value before the latest write, or at the latest snapshot."),
    intrinsic("delta", "number(watched)", "variable",
              "A watch variable less its value before the latest write, or at the latest snapshot."),
    intrinsic("written", "int(watched)", "variable", "1 if a watch variable was written since the latest snapshot."),
    intrinsic("snapshot", "void(watched)", "variable", "Make a watch variable count as unchanged and unwritten."),
    intrinsic("sizeof", "int(type or expression)", "operand",
              "The size in bytes, without padding. A bare struct name gives its number of scalars instead."),
};

}  // namespace

BuiltinTable variable_builtins() { return builtins; }

}  // namespace mote::standard
