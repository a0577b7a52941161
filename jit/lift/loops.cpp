// The top of each loop is also a way in for the interpreter: for a task that was preempted, and for a long loop that
// began before its routine was compiled. So nothing crosses it but variables, and what is known of them is checked on
// that way in.
//
//   code before --> preheader --> header <-- back edges
//         entry ------^
#include "jit/lift/lifter.hpp"

namespace mote::jit {
namespace {

using Kind = Operation::Kind;

/// A copy of a global that gets no register would only add a store.
constexpr int most_shared_integers = 5;
constexpr int most_shared_reals = 10;
constexpr int deepest_index_expression = 3;

}  // namespace

/// The variables that are in registers at the loop's top. The others wait in memory.
VariableSet Lifter::choose_carried(std::uint32_t number, bool is_simple) const {
  VariableSet carried;
  if (!flow_.is_regular) return carried;
  const Plan::Usage& usage = plan_.usage[number];
  const VariableSet candidates = plan_.live[index_] & usage.mentioned;
  int integers = 0;
  int reals = 0;
  for (std::size_t variable = 0; variable < plan_.variables.size(); ++variable) {
    const Cell& cell = plan_.variables[variable];
    const Id held = variables_.bindings[variable].value.id;
    if (!candidates[variable]) continue;
    if (!cell.is_shared) {
      const bool is_constant = held != 0 && graph_[held].is_fixed() && !options_.is_cautious;
      carried[variable] = usage.assigned[variable] || (is_simple && !is_constant);
    } else if (is_simple && !assumptions_[number].writes.overlap(cell.region())) {
      carried[variable] = cell.type == Type::real ? ++reals <= most_shared_reals : ++integers <= most_shared_integers;
    }
  }
  return carried;
}

/// Brings the variables into the state that the loop's top has them in. Returns the values of those that are carried.
std::vector<Id> Lifter::settle_variables(std::uint32_t number, const VariableSet& carried) {
  std::vector<Id> values(plan_.variables.size());
  for (std::size_t variable = 0; variable < values.size(); ++variable) {
    Binding& binding = variables_.bindings[variable];
    if (!plan_.live[index_][variable] || builder_.block == no_block) {
      binding = {};
      continue;
    }
    if (carried[variable]) {
      values[variable] = variables_.fetch(variable).id;
      binding.value.id = 0;
    } else {
      variables_.release(variable);
    }
    // Another task may change a global while this one is preempted.
    const Cell& cell = plan_.variables[variable];
    const bool is_assigned = plan_.usage[number].assigned[variable];
    if (!flow_.is_regular || options_.is_cautious || (cell.is_shared && !(is_assigned && carried[variable]))) {
      binding.value = {};
    } else if (is_assigned) {
      const bool is_guessed = cell.type == Type::integer;
      binding.value = {0, is_guessed ? assumptions_[number].guesses[variable].make(binding.value.range) : Range{}};
    }
    if (is_assigned && carried[variable]) binding.is_stored = cell.is_shared;
  }
  return values;
}

void Lifter::check_on_entry(const Cell& cell, Value expected, std::uint32_t exit) {
  if (expected.id != 0 && cell.type == Type::real) {
    const Value bits = variables_.load({cell.space, cell.offset, Type::integer});
    return guard({{Test::equal}, bits, arithmetic_.unary(Op::reinterpret, expected)}, exit);
  }
  if (expected.id != 0) return guard({{Test::equal}, variables_.load(cell), expected}, exit);
  if (expected.range == Range{}) return;
  const Value found = variables_.load(cell);
  const auto [low, high] = expected.range;
  if (low != INT32_MIN) guard({{Test::less_equal}, builder_.constant(low), found}, exit);
  if (high != INT32_MAX) guard({{Test::less_equal}, found, builder_.constant(high)}, exit);
}

/// Fills the entry's block. Returns the values of the carried variables.
std::vector<Id> Lifter::add_entry(const VariableSet& carried, std::uint32_t exit) {
  graph_.entries.push_back({builder_.block, index_});
  graph_.blocks[builder_.block].is_aside = true;
  std::vector<Id> values(plan_.variables.size());
  for (std::size_t variable = 0; variable < values.size(); ++variable)
    check_on_entry(plan_.variables[variable], variables_.bindings[variable].value, exit);
  for (std::size_t variable = 0; variable < values.size(); ++variable) {
    if (carried[variable]) values[variable] = variables_.load(plan_.variables[variable]).id;
  }
  return values;
}

void Lifter::note(std::uint32_t exit, const Callee*& cell, Id callee) {
  graph_.exits[exit].actions.push_back(
      builder_.detached_store({builder_.pointer(static_cast<const void*>(&cell))}, Element::of(Type::pointer), callee));
}

void Lifter::enter_loop(std::uint32_t number) {
  const Loop& loop = flow_.loops[number];
  const bool is_simple = flow_.is_regular && loop.is_simple;
  const VariableSet carried = choose_carried(number, is_simple);
  const std::vector<Id> from_before = settle_variables(number, carried);
  builder_.recent.clear();

  const BlockId entry = new_block(0);
  const BlockId preheader = new_block(loop.depth - 1);
  const BlockId header = new_block(loop.depth);
  graph_.blocks[header].is_loop_header = true;
  const auto jump_to = [&](BlockId next) {
    graph_.connect(builder_.block, next);
    end_block({.op = Op::jump});
  };
  if (builder_.block != no_block) jump_to(preheader);

  builder_.block = entry;
  const auto refusal = static_cast<std::uint32_t>(graph_.exits.size());
  graph_.exits.push_back({plan_.subject.handlers[index_], &plan_.subject.routine.steps[index_], {}});
  note(refusal, options_.links.misjudged, builder_.pointer(&options_.self));
  const std::vector<Id> from_entry = add_entry(carried, refusal);
  jump_to(preheader);

  const auto add_phi = [&](std::size_t variable, BlockId block, std::vector<Id> choices) {
    Value& value = variables_.bindings[variable].value;
    value.id = variables_.add_phi(block, plan_.variables[variable].type, value.range, std::move(choices));
  };
  for (std::size_t variable = 0; variable < plan_.variables.size(); ++variable) {
    if (carried[variable]) add_phi(variable, preheader, {from_before[variable], from_entry[variable]});
  }
  if (is_simple) begin_hoisting(number, preheader);
  const std::vector<Binding> before = variables_.bindings;
  builder_.block = preheader;
  jump_to(header);

  for (std::size_t variable = 0; variable < plan_.variables.size(); ++variable) {
    if (carried[variable] && plan_.usage[number].assigned[variable])
      add_phi(variable, header, {before[variable].value.id});
  }
  builder_.block = header;
  headers_[number] = {header, variables_.bindings};
  if (is_simple) find_counter(loop, before);
}

void Lifter::begin_hoisting(std::uint32_t number, BlockId preheader) {
  simple_loop_ = number;
  skippable_until_ = 0;
  builder_.hoisting = {preheader, &assumptions_[number].writes};
  for (std::size_t variable = 0; variable < plan_.variables.size(); ++variable) {
    const Cell& cell = plan_.variables[variable];
    if (cell.is_shared && plan_.usage[number].assigned[variable]) builder_.hoisting->assigned.add(cell.region());
  }
  exit_before_loop_ = add_exit(plan_.subject.handlers[index_], index_);
  note(exit_before_loop_, options_.links.misjudged, builder_.pointer(&options_.self));
}

void Lifter::go_back(std::uint32_t number) {
  const Header& header = headers_[number];
  for (auto& [variable, guess] : assumptions_[number].guesses) guess.check(variables_.bindings[variable].value.range);
  for (std::size_t variable = 0; variable < plan_.variables.size(); ++variable) {
    if (!plan_.live[flow_.loops[number].first][variable]) continue;
    const Binding& wanted = header.bindings[variable];
    if (graph_[wanted.value.id].block == header.block) {
      const Id value = variables_.fetch(variable).id;
      graph_.choices[graph_[wanted.value.id].number].push_back(value);
    } else if (wanted.is_stored) {
      variables_.flush(variable);
    }
  }
  graph_.connect(builder_.block, header.block);
  end_block({.op = Op::jump});
}

// Checks of an index that follows a counter

void Lifter::find_counter(const Loop& loop, const std::vector<Binding>& before) {
  counter_.reset();
  const Operation& closing = flow_.steps[loop.last];
  if (loop.back_edges != 1 || !closing.is(Kind::count) || closing.third != Operand::constant(1) ||
      (closing.opcode != Opcode::less && closing.opcode != Opcode::less_equal)) {
    return;
  }
  const auto assigns = [&](const Operation& step) { return step.result == closing.left; };
  const auto variable = plan_.find(Cell::of(closing.left, Type::integer));
  if (!variable || std::any_of(&flow_.steps[loop.first], &closing, assigns)) {
    return;
  }
  Value bound = builder_.constant(closing.right.value);
  if (!closing.right.is(Operand::Kind::constant)) {
    const auto limit = plan_.find(Cell::of(closing.right, Type::integer));
    if (!limit || plan_.usage[simple_loop_].assigned[*limit] || before[*limit].value.id == 0) return;
    bound = before[*limit].value;
  }
  const Value first = before[*variable].value;
  const Value last = arithmetic_.binary(Op::add, bound, closing.opcode == Opcode::less ? -1 : 0);
  counter_ = {variables_.bindings[*variable].value.id, first, arithmetic_.binary(Op::maximum, first, last)};
}

/// A check that every round comes to can be made before the loop. If it fails there, the interpreter goes on, and
/// the routine is compiled again with caution.
bool Lifter::may_speculate() const { return builder_.hoisting && !options_.is_cautious && index_ >= skippable_until_; }

/// The expression for another value of the counter, if it only adds the counter to, or takes it from, what never
/// changes.
std::optional<Value> Lifter::with_counter(Id expression, Value counter, int depth) {
  if (expression == counter_->current) return counter;
  const Node node = graph_[expression];
  if (depth == 0 || !(node.is(Op::add) || node.is(Op::subtract))) return std::nullopt;
  const std::size_t side = builder_.is_invariant(node.inputs[0]) ? 1 : 0;
  const Value other = builder_.value_of(node.inputs.at(1 - side));
  const auto inner =
      builder_.is_invariant(other.id) ? with_counter(node.inputs.at(side), counter, depth - 1) : std::nullopt;
  if (!inner) return std::nullopt;
  return side == 0 ? arithmetic_.binary(node.op, *inner, other) : arithmetic_.binary(node.op, other, *inner);
}

/// If the counter does not wrap, and covers less than half of all ints, an index that is inside at both of its ends is
/// so in between.
bool Lifter::check_before_loop(Value index, Value count) {
  if (!may_speculate() || !counter_ || !builder_.is_invariant(count.id)) return false;
  const auto first = with_counter(index.id, counter_->first, deepest_index_expression);
  const auto last = first ? with_counter(index.id, counter_->last, deepest_index_expression) : std::nullopt;
  if (!last || !builder_.is_invariant(first->id) || !builder_.is_invariant(last->id)) return false;
  const Value distance = arithmetic_.binary(Op::subtract, counter_->last, counter_->first);
  if (!builder_.is_invariant(distance.id)) return false;
  require({{Test::less}, counter_->last, builder_.constant(INT32_MAX)});
  if (!counter_->first.range.is_natural()) require({{Test::less_equal}, builder_.constant(0), distance});
  for (const Value end : {*first, *last}) require({{Test::below}, end, count});
  // The same check later in the round, perhaps under a condition, is covered too.
  Node covered = Condition{{Test::below}, index, count}.node(Op::guard);
  covered.block = builder_.block;
  builder_.remember(graph_.add(covered));
  return true;
}

}  // namespace mote::jit
