// What each variable holds at the place that is being lifted, and whether its cell in memory holds that too.
#pragma once

#include "jit/lift/arithmetic.hpp"
#include "jit/plan/plan.hpp"

namespace mote::jit {

struct Binding {
  Value value{};  // without a node, it must be loaded; its range holds even then
  bool is_stored = true;
};

/// The end of a block that leads to some step.
struct Arrival {
  BlockId block;
  std::vector<Binding> bindings;
  std::vector<Id> recent;
};

class Variables {
 public:
  Variables(const Plan& plan, Graph& graph, Builder& builder)
      : bindings(plan.variables.size()), plan_(plan), graph_(graph), builder_(builder) {}

  Value read(const Cell& cell);
  void write(const Cell& cell, Value value);
  /// What the cell holds in memory.
  Value load(const Cell& cell) { return builder_.load(home(cell), Element::of(cell.type)); }

  // By the number of a variable.
  Value fetch(std::size_t number);
  void flush(std::size_t number);
  /// Leaves it to memory alone, unless it is a constant.
  void release(std::size_t number);

  /// Something else than a variable has written to the region.
  void note_write(const Region& region);
  /// The condition holds from here on.
  void learn(const Condition& condition);
  /// The stores that an exit to a step with these live variables needs.
  std::vector<Id> snapshot(const VariableSet& live);

  [[nodiscard]] Arrival depart() const { return {builder_.block, bindings, builder_.recent}; }
  void resume(const Arrival& arrival);
  /// Ends each arrival's block with a jump to `block`, and goes on there.
  void merge(std::vector<Arrival>& arrivals, BlockId block, const VariableSet& live);
  Id add_phi(BlockId block, Type type, Range range, std::vector<Id> choices);

  std::vector<Binding> bindings;

 private:
  /// Nothing is remembered of a variable's own cell, for its binding says all.
  Address home(const Cell& cell, Region region = {});
  Binding merge_variable(std::size_t number, std::vector<Arrival>& arrivals, BlockId block);

  const Plan& plan_;
  Graph& graph_;
  Builder& builder_;
};

}  // namespace mote::jit
