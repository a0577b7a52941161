// Arithmetic, branches and exits.
#include "jit/lift/lifter.hpp"

#include "kernel/bytecode/arithmetic.hpp"
#include "kernel/engine/handlers/dispatch.hpp"

namespace mote::jit {
namespace {

using Kind = Operation::Kind;

/// Processors predict a few comparisons better than one jump through a table.
constexpr std::size_t most_compared_cases = 8;

Op op_of(Opcode opcode) {
  switch (opcode) {
    case Opcode::add:
    case Opcode::float_add: return Op::add;
    case Opcode::subtract:
    case Opcode::float_subtract: return Op::subtract;
    case Opcode::multiply:
    case Opcode::float_multiply: return Op::multiply;
    case Opcode::divide:
    case Opcode::float_divide: return Op::divide;
    case Opcode::remainder: return Op::remainder;
    case Opcode::bit_and: return Op::bit_and;
    case Opcode::bit_or: return Op::bit_or;
    case Opcode::bit_xor: return Op::bit_xor;
    case Opcode::shift_left: return Op::shift_left;
    case Opcode::shift_right: return Op::shift_right;
    case Opcode::float_negate: return Op::negate;
    case Opcode::int_to_float: return Op::to_real;
    default: return Op::to_integer;
  }
}

}  // namespace

Lifter::Lifter(const Plan& plan, const LiftOptions& options, std::vector<Assumptions>& assumptions)
    : plan_(plan), options_(options), assumptions_(assumptions), headers_(flow_.loops.size()) {
  graph_.nodes.reserve(8 * flow_.steps.size());
}

Graph Lifter::run() && {
  builder_.block = new_block(0);
  graph_.entries.push_back({builder_.block, 0});
  while (index_ < flow_.steps.size()) {
    exit_ = 0;
    arrive();
    const bool repeats = !unrolled_.empty() && unrolled_.back().last == index_;
    if (!repeats && builder_.block != no_block) lift_step(flow_.steps[index_]);
    index_ = repeats ? repeat() : index_ + 1;
  }
  return std::move(graph_);
}

BlockId Lifter::new_block(std::uint32_t loop_depth) {
  graph_.blocks.push_back({.loop_depth = loop_depth});
  return static_cast<BlockId>(graph_.blocks.size() - 1);
}

void Lifter::end_block(Node node) {
  node.block = std::exchange(builder_.block, no_block);
  graph_.blocks[node.block].end = graph_.add(node);
}

void Lifter::arrive() {
  if (builder_.hoisting && index_ > flow_.loops[simple_loop_].last) builder_.hoisting.reset();
  const bool begins_loop = flow_.begins_loop(index_);
  if (auto waiting = arrivals_.extract(index_)) {
    if (builder_.block != no_block && look_ahead(index_) != index_) go_to(look_ahead(index_), 0);
    if (builder_.block != no_block) waiting.mapped().push_back(variables_.depart());
    variables_.merge(waiting.mapped(), new_block(flow_.depth_at(index_) - (begins_loop ? 1 : 0)), plan_.live[index_]);
  }
  if (begins_loop && (builder_.block != no_block || !flow_.is_regular)) enter_loop(flow_.loop_of[index_]);
  if (const auto found = flow_.repetitions.find(index_); found != flow_.repetitions.end() && builder_.block != no_block)
    begin_repetition(found->second);
}

Value Lifter::read(Operand operand, Type type) {
  if (operand.is(Operand::Kind::constant)) return builder_.constant(operand.value, type);
  return variables_.read(Cell::of(operand, type));
}

void Lifter::write(const Operation& step, Value value) {
  variables_.write(Cell::of(step.result, type_of(step.letter)), value);
}

Value Lifter::calculate(Opcode opcode, Value left, Value right) {
  if (is_comparison(opcode)) return arithmetic_.compare(Condition::of(opcode, left, right));
  if (is_division(opcode)) require({{Test::equal, false}, right, builder_.constant(0, builder_.type_of(right))});
  return arithmetic_.binary(op_of(opcode), left, right);
}

void Lifter::lift_step(const Operation& step) {
  const Type type = takes_floats(step.opcode) ? Type::real : Type::integer;
  switch (step.kind) {
    case Kind::move:
      if (step.letter == 'r') return write_reference(step.result, read_reference(step.left));
      return write(step, read(step.left, type_of(step.letter)));
    case Kind::unary: return write(step, arithmetic_.unary(op_of(step.opcode), read(step.left, type)));
    case Kind::binary: return write(step, calculate(step.opcode, read(step.left, type), read(step.right, type)));
    case Kind::chain: {
      const Value inner = calculate(step.opcode, read(step.left, type), read(step.right, type));
      const Value third = read(step.third, type);
      return write(step, step.flag ? calculate(step.then, third, inner) : calculate(step.then, inner, third));
    }
    case Kind::load:
    case Kind::store: return lift_access(step);
    case Kind::locate:
    case Kind::element:
    case Kind::field:
    case Kind::slice: return lift_reference(step);
    case Kind::copy:
    case Kind::clear: return lift_copy(step);
    case Kind::jump: return go_to(step.target, step.cost);
    case Kind::count: write(step, arithmetic_.binary(Op::add, read(step.left), read(step.third))); [[fallthrough]];
    case Kind::branch: {
      const Condition condition = Condition::of(step.opcode, read(step.left, type), read(step.right, type));
      return branch(step.flag ? condition : condition.negated(), step.target, step.cost);
    }
    case Kind::jump_table: return lift_table(step);
    case Kind::leave: {
      const Value result = read(step.left, type_of(step.letter));
      if (const auto rest = refund()) builder_.append(*rest);
      return end_block(
          {.op = Op::leave, .inputs = {(step.letter == 'f' ? arithmetic_.unary(Op::reinterpret, result) : result).id}});
    }
    case Kind::call:
    case Kind::call_indirect: return lift_call(step);
    case Kind::call_builtin: return lift_builtin(step);
    default: return end_block({.op = Op::exit, .exit = exit_here()});
  }
}

// Exits

std::uint32_t Lifter::add_exit(engine::Handler handler, std::uint32_t step, bool refunds) {
  graph_.exits.push_back({handler, &plan_.subject.routine.steps[step], variables_.snapshot(plan_.live[step])});
  if (const auto rest = refunds ? refund() : std::nullopt) graph_.exits.back().actions.push_back(graph_.add(*rest));
  return static_cast<std::uint32_t>(graph_.exits.size() - 1);
}

std::uint32_t Lifter::exit_here() {
  if (exit_ == 0) exit_ = add_exit(plan_.subject.handlers[index_], index_);
  return exit_;
}

void Lifter::guard(const Condition& condition, std::uint32_t exit) {
  Node node = condition.node(Op::guard);
  node.exit = exit;
  builder_.append(node);
}

bool Lifter::require(const Condition& condition) {
  const auto& [test, left, right] = condition;
  const bool is_invariant = builder_.is_invariant(left.id) && builder_.is_invariant(right.id);
  if (is_invariant && arithmetic_.decide({test, builder_.value_of(left.id), builder_.value_of(right.id)}) == true)
    return true;
  if (arithmetic_.decide(condition) == true) return false;
  Node node = condition.node(Op::guard);
  Id known = builder_.find(node);
  if (known == 0 && is_invariant && may_speculate()) {
    node.exit = exit_before_loop_;
    known = builder_.place(node, builder_.hoisting->preheader);
  } else if (known == 0) {
    node.exit = exit_here();
    builder_.remember(known = builder_.append(node));
  }
  variables_.learn(condition);
  return builder_.is_invariant(known);
}

/// If the fuel would run out, the interpreter takes the step, and is preempted after it.
void Lifter::afford(Value cost) {
  if (cost.range == Range::exactly(0)) return;
  guard({{Test::less_equal}, cost, {builder_.held(Op::fuel)}}, exit_here());
  builder_.append({.op = Op::spend, .inputs = {cost.id}});
}

// Branches

/// Where a way to the step leads on to, if that step tests a variable whose outcome is known on this way. So the result
/// of an inlined `a && b` need not exist.
std::uint32_t Lifter::look_ahead(std::uint32_t target) const {
  const Operation& step = flow_.steps[target];
  if (!step.is(Kind::branch) || step.cost > 0 || step.target <= target || takes_floats(step.opcode) ||
      !step.right.is(Operand::Kind::constant) || flow_.begins_loop(target) || flow_.repetitions.contains(target)) {
    return target;
  }
  const auto variable = plan_.find(Cell::of(step.left, Type::integer));
  const Range range = variable ? variables_.bindings[*variable].value.range : Range{};
  if (!range.is_exact()) return target;
  return compare(step.opcode, range.low, step.right.value) == step.flag ? step.target : target + 1;
}

void Lifter::go_to(std::uint32_t target, std::int32_t cost) {
  if (cost == 0 && target > index_) target = look_ahead(target);
  skippable_until_ = std::max(skippable_until_, target > index_ ? target : UINT32_MAX);
  if (const auto rest = refund(target)) builder_.append(*rest);
  if (cost > 0) {
    builder_.append({.op = Op::spend,
                     .inputs = {builder_.constant(cost).id},
                     .exit = add_exit(&engine::stop<engine::Stop::preempted>, target, false)});
  }
  if (target <= index_) return go_back(flow_.loop_of[target]);
  arrivals_[target].push_back(variables_.depart());
  builder_.block = no_block;
}

void Lifter::branch(const Condition& condition, std::uint32_t target, std::int32_t cost) {
  if (const auto outcome = arithmetic_.decide(condition)) {
    if (*outcome) go_to(target, cost);
    return;
  }
  const Condition tested = arithmetic_.simplified(condition);
  const Arrival fork = variables_.depart();
  end_block(tested.node(Op::branch));
  const auto follow = [&](bool is_taken, std::uint32_t next) {
    builder_.block = new_block(std::min(flow_.depth_at(index_), flow_.depth_at(next)));
    graph_.connect(fork.block, builder_.block);
    variables_.learn(is_taken ? condition : condition.negated());
    if (tested.left.id != condition.left.id) variables_.learn(is_taken ? tested : tested.negated());
  };
  follow(true, target);
  graph_.blocks.back().is_aside = target > index_;
  go_to(target, cost);
  variables_.resume(fork);
  follow(false, flow_.steps[index_].ends_flow() ? index_ : index_ + 1);
}

void Lifter::lift_table(const Operation& step) {
  const std::vector<std::uint32_t>& table = flow_.tables[step.target];
  const auto cases = static_cast<std::int32_t>(table.size() - 1);
  const Value value = read(step.left);
  if (table.size() - 1 <= most_compared_cases) {
    for (std::int32_t position = 0; position < cases && builder_.block != no_block; ++position) {
      const Value wanted = builder_.constant(compute(Opcode::subtract, position, step.access.bias));
      if (table[position] != table.back()) branch({{Test::equal}, value, wanted}, table[position], 0);
    }
    if (builder_.block != no_block) go_to(table.back(), 0);
    return;
  }

  const Value position = arithmetic_.binary(Op::add, value, step.access.bias);
  branch({{Test::below, false}, position, builder_.constant(cases)}, table.back(), 0);
  if (builder_.block == no_block) return;
  const Arrival fork = variables_.depart();
  std::map<std::uint32_t, Id> successors;
  std::vector<Id> choices;
  for (const std::uint32_t target : std::span(table).first(cases)) {
    const auto [successor, is_new] = successors.try_emplace(target, successors.size());
    choices.push_back(successor->second);
    if (!is_new) continue;
    variables_.resume(fork);
    builder_.block = new_block(flow_.depth_at(index_));
    graph_.blocks.back().is_aside = true;
    graph_.connect(fork.block, builder_.block);
    go_to(target, 0);
  }
  builder_.block = fork.block;
  end_block({.op = Op::dispatch, .inputs = {position.id}, .number = std::ssize(graph_.choices)});
  graph_.choices.push_back(std::move(choices));
}

}  // namespace mote::jit
