// A routine's operations by step, and the loops among them.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "kernel/engine/operation.hpp"

namespace mote::jit {

using engine::Operand;
using engine::Operation;

inline constexpr std::uint32_t no_loop = UINT32_MAX;

struct Loop {
  std::uint32_t first = 0;
  std::uint32_t last = 0;  // the last step that leads back to the first
  std::uint32_t parent = no_loop;
  std::uint32_t depth = 1;
  std::uint32_t back_edges = 0;
  /// It holds no loop and calls no routine, so values that never change can stay in registers throughout.
  bool is_simple = true;
};

/// A short loop that counts from one constant to another. It is lifted once for each round, and is no Loop.
struct Repetition {
  std::uint32_t last = 0;
  std::uint32_t rounds = 0;
  std::int32_t start = 0;  // of its counter
};

struct Flow {
  explicit Flow(const engine::Draft& draft);

  /// Visits the steps that may follow this one.
  template <class Visit>
  void for_each_successor(std::uint32_t index, Visit visit) const {
    const Operation& step = steps[index];
    if (!step.ends_flow()) visit(index + 1);
    if (step.has_label()) visit(step.target);
    if (!step.is(Operation::Kind::jump_table)) return;
    for (const std::uint32_t target : tables[step.target]) visit(target);
  }

  [[nodiscard]] bool begins_loop(std::uint32_t index) const {
    return loop_of[index] != no_loop && loops[loop_of[index]].first == index;
  }
  [[nodiscard]] std::uint32_t depth_at(std::uint32_t index) const {
    return loop_of[index] != no_loop ? loops[loop_of[index]].depth : 0;
  }

  /// Labels have become the numbers of steps.
  std::vector<Operation> steps;
  std::vector<std::vector<std::uint32_t>> tables;
  std::vector<Loop> loops;                          // in the order of their first steps
  std::vector<std::uint32_t> loop_of;               // the innermost, for each step
  std::map<std::uint32_t, Repetition> repetitions;  // by their first steps
  /// Loops nest, and each is entered only at its first step. Otherwise nothing is carried around any of them.
  bool is_regular = true;

 private:
  void merge_tails();
  void find_loops();
  void check_entries();
};

}  // namespace mote::jit
