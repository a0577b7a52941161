#include "kernel/engine/flow.hpp"

#include <algorithm>

#include "kernel/bytecode/arithmetic.hpp"

namespace mote::engine {
namespace {

using Kind = Operation::Kind;

constexpr int longest_thread = 8;

/// Threading may lead past the top of a loop, which only its back edge then reaches; so one pass in order would not do.
std::vector<bool> find_reachable(const Draft& draft) {
  const std::vector<Operation>& operations = draft.operations;
  std::vector<std::size_t> places(draft.label_count);
  for (std::size_t index = 0; index < operations.size(); ++index) {
    if (operations[index].is(Kind::label)) places[operations[index].target] = index;
  }
  std::vector<bool> is_reached(operations.size());
  for (std::vector<std::size_t> starts{0}; !starts.empty();) {
    std::size_t index = starts.back();
    for (starts.pop_back(); !is_reached[index]; ++index) {
      const Operation& operation = operations[index];
      is_reached[index] = true;
      if (operation.has_label()) starts.push_back(places[operation.target]);
      if (operation.is(Kind::jump_table)) {
        for (const Label label : draft.jump_tables[operation.target]) starts.push_back(places[label]);
      }
      if (operation.ends_flow()) break;
    }
  }
  return is_reached;
}

void drop_unreachable(Draft& draft) {
  const std::vector<bool> is_reached = find_reachable(draft);
  std::erase_if(draft.operations, [&](const Operation& operation) {
    return !is_reached[&operation - draft.operations.data()] || operation.is(Kind::nothing);
  });
}

/// For each label, the index of the first operation after it that does something.
std::vector<std::size_t> find_landings(const Draft& draft) {
  std::vector<std::size_t> landings(draft.label_count);
  std::size_t next = 0;
  for (std::size_t index = draft.operations.size(); index-- > 0;) {
    const Operation& operation = draft.operations[index];
    if (operation.is(Kind::label)) {
      landings[operation.target] = next;
    } else {
      next = index;
    }
  }
  return landings;
}

/// Sends forward branches that land on a jump to where that leads.
void thread_jumps(Draft& draft) {
  const std::vector<std::size_t> landings = find_landings(draft);
  const auto follow = [&](Label& label, std::int32_t* cost) {
    for (int hop = 0; hop < longest_thread && (cost == nullptr || *cost == 0); ++hop) {
      const Operation& landing = draft.operations[landings[label]];
      if (!landing.is(Kind::jump) || (landing.cost > 0 && cost == nullptr)) return;
      label = landing.target;
      if (cost != nullptr) *cost = landing.cost;
    }
  };
  for (Operation& operation : draft.operations) {
    if (operation.has_label()) follow(operation.target, &operation.cost);
    if (!operation.is(Kind::jump_table)) continue;
    for (Label& label : draft.jump_tables[operation.target]) follow(label, nullptr);
  }
}

/// Replaces a jump to a return or to a loop's closing branch by a copy of that, which saves a step.
void copy_tails(Draft& draft) {
  const std::vector<std::size_t> landings = find_landings(draft);
  constexpr Label no_label = UINT32_MAX;
  std::vector<Label> label_after(draft.operations.size(), no_label);
  std::vector<Operation> result;
  result.reserve(draft.operations.size());
  for (std::size_t index = 0; index < draft.operations.size(); ++index) {
    Operation operation = draft.operations[index];
    if (operation.is(Kind::jump) && operation.cost == 0) {
      const std::size_t place = landings[operation.target];
      const Operation& landing = draft.operations[place];
      if (landing.is(Kind::leave)) {
        operation = landing;
      } else if (landing.cost > 0 && !landing.is(Kind::jump)) {
        if (label_after[place] == no_label) label_after[place] = draft.label_count++;
        result.push_back(landing);
        operation.target = label_after[place];
      }
    }
    result.push_back(operation);
    if (label_after[index] != no_label) result.push_back({.kind = Kind::label, .target = label_after[index]});
  }
  draft.operations = std::move(result);
}

/// Drops a jump to the next operation, and turns a branch over a jump into the opposite branch.
void drop_short_jumps(Draft& draft) {
  std::vector<Operation>& operations = draft.operations;
  const std::vector<std::size_t> landings = find_landings(draft);
  std::size_t next = 0;  // the first operation after this one that is no label
  for (std::size_t index = operations.size(); index-- > 0;) {
    Operation& jump = operations[index];
    if (jump.is(Kind::label)) continue;
    if (jump.is(Kind::jump) && jump.cost == 0 && landings[jump.target] == next) {
      jump = {};
    } else if (jump.is(Kind::jump) && index > 0) {
      Operation& branch = operations[index - 1];
      if (branch.is(Kind::branch) && branch.cost == 0 && landings[branch.target] == next) {
        const auto opposite = inverted(branch.opcode);
        branch.flag = opposite.has_value() || !branch.flag;
        branch.opcode = opposite.value_or(branch.opcode);
        branch.target = jump.target;
        branch.cost = jump.cost;
        jump = {};
      }
    }
    next = index;
  }
}

/// A result that is computed only to be returned is returned from where it is.
void return_directly(Draft& draft) {
  for (std::size_t index = 1; index < draft.operations.size(); ++index) {
    Operation& leave = draft.operations[index];
    Operation& move = draft.operations[index - 1];
    if (leave.is(Kind::leave) && move.is(Kind::move) && move.result == leave.left && !move.result.is_memory()) {
      leave.left = move.left;
      move = {};
    }
  }
}

}  // namespace

void straighten(Draft& draft) {
  for (const auto pass : {thread_jumps, drop_short_jumps, copy_tails, return_directly}) {
    drop_unreachable(draft);
    pass(draft);
  }
  drop_unreachable(draft);
}

}  // namespace mote::engine
