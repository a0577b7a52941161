#include "kernel/runtime/faults.hpp"

#include "kernel/base/text.hpp"

namespace mote {
namespace {

constexpr std::size_t most_stack_lines = 24;

std::string explain_miss(const engine::Machine& machine) {
  if (machine.length == 0) return "the array is empty, or the offset that it was passed with lies outside it";
  return concat("index ", machine.index, " is out of range for an array of ", counted(machine.length, "element"));
}

}  // namespace

std::string explain(engine::Stop stop, const engine::Machine& machine) {
  switch (stop) {
    case engine::Stop::read_outside: return explain_miss(machine) + "; the read gives 0";
    case engine::Stop::out_of_range: return explain_miss(machine);
    case engine::Stop::read_only: return "write to a string literal; pass an array instead";
    case engine::Stop::division_by_zero: return "division by zero";
    case engine::Stop::null_function: return "call through a function pointer that is not set";
    case engine::Stop::calls_too_deep:
      return concat("stack overflow: calls nest deeper than ", machine.depth_limit,
                    "; end the recursion, or raise limits.call_depth");
    default: return "stack overflow: the local variables do not fit; make large arrays global, or raise limits.stack";
  }
}

std::string describe_fault(const LinkedCode& code, const std::vector<const engine::Step*>& steps,
                           std::string_view message) {
  struct Line {
    engine::CallSite site;
    std::size_t repeats = 1;
  };
  std::vector<Line> lines;
  const engine::Step* previous = nullptr;
  std::vector<engine::CallSite> sites;
  for (const engine::Step* step : steps) {
    if (std::exchange(previous, step) != step) sites = code.describe(step);
    for (const engine::CallSite& site : sites) {
      if (!lines.empty() && lines.back().site == site) {
        ++lines.back().repeats;
      } else {
        lines.push_back({site});
      }
    }
  }

  std::string text = concat(lines.front().site.place, ": fault: ", message);
  for (std::size_t index = 0; index < lines.size(); ++index) {
    if (index == most_stack_lines / 2 && lines.size() > most_stack_lines) {
      text += "\n  ...";
      index = lines.size() - most_stack_lines / 2;
    }
    const Line& line = lines[index];
    text += concat(index == 0 ? "\n  in " : "\n  called from ", line.site.function, " at ", line.site.place,
                   line.repeats > 1 ? concat(" (", line.repeats, " times)") : "");
  }
  return text;
}

}  // namespace mote
