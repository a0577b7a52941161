#include "kernel/engine/local_usage.hpp"

#include <algorithm>

namespace mote::engine {

// A block is entered only at its top, so an assignment precedes every later read up to the end of its block.
std::vector<LocalUsage> analyse_locals(const Function& function) {
  std::vector<LocalUsage> usage(function.local_count());
  std::vector<char> has_value(function.local_count(), 0);
  std::fill_n(has_value.begin(), function.type.parameters.size(), 1);
  std::vector<std::uint32_t> assigned;
  std::vector<std::size_t> assigned_before_block;

  for (const Instruction& instruction : function.code) {
    const std::uint32_t local = instruction.first;
    if (instruction.opcode == Opcode::block || instruction.opcode == Opcode::loop) {
      assigned_before_block.push_back(assigned.size());
    } else if (instruction.opcode == Opcode::end) {
      for (; assigned.size() > assigned_before_block.back(); assigned.pop_back()) has_value[assigned.back()] = 0;
      assigned_before_block.pop_back();
    } else if (instruction.opcode == Opcode::local_set) {
      usage[local].is_assigned = true;
      if (has_value[local] == 0) assigned.push_back(local);
      has_value[local] = 1;
    } else if (instruction.opcode == Opcode::local_get && has_value[local] == 0) {
      usage[local].needs_zero = true;
    }
  }
  return usage;
}

}  // namespace mote::engine
