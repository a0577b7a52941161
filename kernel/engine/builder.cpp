#include "kernel/engine/builder.hpp"

#include <algorithm>
#include <utility>

#include "kernel/bytecode/arithmetic.hpp"
#include "kernel/engine/handlers/encode.hpp"

namespace mote::engine {
namespace {

using Kind = Operation::Kind;
using Where = Operand::Kind;

/// How far back a fusion looks. The bound keeps lowering linear.
constexpr std::size_t reach = 16;

bool can_write(const Operation& operation, Operand target) {
  return !target.is(Where::global) || writes_globals(operation);
}

}  // namespace

Operand Builder::temporary(char letter) {
  draft_.temporaries.push_back(letter);
  definitions_.emplace_back();
  return Operand::of(Where::temporary, static_cast<std::int32_t>(definitions_.size() - 1));
}

Operand Builder::snapshot(Operand operand, char letter) {
  Operation move{.kind = Kind::move, .letter = letter};
  move.left = operand;
  return compute(move);
}

void Builder::add(Operation operation) {
  operation.origin = origin_;
  if (operation.result.is(Where::temporary)) {
    definitions_[operation.result.value].push_back(static_cast<std::uint32_t>(draft_.operations.size()));
  }
  draft_.operations.push_back(operation);
  block_result_ = {};
  if (operation.is(Kind::label) || operation.has_label() || operation.ends_flow())
    path_start_ = draft_.operations.size();
}

Operand Builder::compute(Operation operation) {
  operation.result = temporary(operation.letter);
  add(operation);
  return operation.result;
}

Operation* Builder::definition(Operand operand) {
  if (!fuses_ || !operand.is(Where::temporary) || definitions_[operand.value].size() != 1) return nullptr;
  const std::size_t index = definitions_[operand.value].front();
  return index >= path_start_ && draft_.operations.size() - index <= reach ? &draft_.operations[index] : nullptr;
}

bool Builder::undisturbed(const Operation& source) const {
  const bool reads_memory = source.left.is_memory() || source.right.is_memory() || source.third.is_memory();
  const auto disturbs = [&](const Operation& later) {
    const Operand written = later.result;
    if (reads_memory && later.may_write_memory()) return true;
    // The locals of inlined functions share their places, so a reference may overwrite a number.
    return written.is(Where::local) &&
           (later.letter == 'r' || written == source.left || written == source.right || written == source.third);
  };
  return std::none_of(&source + 1, &std::as_const(draft_.operations).back() + 1, disturbs);
}

Operation* Builder::absorbable(Operand operand) {
  Operation* source = definition(operand);
  const bool is_pure = source != nullptr && source->is(Kind::binary) && !is_division(source->opcode);
  return is_pure && undisturbed(*source) ? source : nullptr;
}

Operation Builder::absorb(Operation* operation) { return std::exchange(*operation, {}); }

Operand Builder::unary(Opcode opcode, Operand value) {
  if (fuses_ && value.is(Where::constant)) return Operand::constant(fold(opcode, value.value));
  Operation operation{.kind = Kind::unary, .opcode = opcode, .letter = gives_float(opcode) ? 'f' : 'i'};
  operation.left = value;
  return compute(operation);
}

Operand Builder::binary(Opcode opcode, Operand left, Operand right) {
  if (fuses_ && left.is(Where::constant) && right.is(Where::constant)) {
    if (const auto result = fold(opcode, left.value, right.value)) return Operand::constant(*result);
  }
  if (left.is(Where::constant) && mirrored(opcode)) {
    opcode = *mirrored(opcode);
    std::swap(left, right);
  }
  if (left.is(Where::constant) && (right.is(Where::constant) || right.is(Where::global))) {
    left = snapshot(left, takes_floats(opcode) ? 'f' : 'i');
  }
  if (opcode == Opcode::subtract && right.is(Where::constant)) {
    opcode = Opcode::add;
    right.value = mote::compute(Opcode::subtract, 0, right.value);
  }
  if (const auto chained = chain(opcode, left, right)) return *chained;
  Operation operation{.kind = Kind::binary, .opcode = opcode, .letter = gives_float(opcode) ? 'f' : 'i'};
  operation.left = left;
  operation.right = right;
  return compute(operation);
}

std::optional<Operand> Builder::chain(Opcode opcode, Operand left, Operand right) {
  for (const bool second : {true, false}) {
    Operation* inner = absorbable(second ? right : left);
    if (inner == nullptr) continue;
    Operation fused = *inner;
    fused.kind = Kind::chain;
    fused.then = opcode;
    fused.third = second ? left : right;
    fused.flag = second && !mirrored(opcode);
    if (!has_chain_handler(fused)) continue;
    absorb(inner);
    return compute(fused);
  }
  return std::nullopt;
}

void Builder::assign(Operand target, Operand value, char letter) {
  if (target == value || redirect(target, value) || redirect_block_result(target, value)) return;
  Operation move{.kind = Kind::move, .letter = letter, .result = target};
  move.left = value;
  add(move);
}

bool Builder::redirect(Operand target, Operand value) {
  Operation* source = definition(value);
  if (source == nullptr || !can_write(*source, target)) return false;
  // Nothing but a call reads or writes the place of an argument. Any other target must be written no earlier.
  const auto intervenes = [&](const Operation& later) {
    return target.is(Where::argument) ? later.is_call() : !later.is(Kind::nothing);
  };
  if (std::any_of(source + 1, &draft_.operations.back() + 1, intervenes)) return false;
  source->result = target;
  if (target.is(Where::temporary)) definitions_[target.value].push_back(definitions_[value.value].front());
  return true;
}

bool Builder::redirect_block_result(Operand target, Operand value) {
  if (!fuses_ || !value.is(Where::temporary) || value != block_result_) return false;
  const std::vector<std::uint32_t>& sources = definitions_[value.value];
  const auto can_take = [&](std::uint32_t index) { return can_write(draft_.operations[index], target); };
  if (sources.size() > reach || !std::all_of(sources.begin(), sources.end(), can_take)) return false;
  for (const std::uint32_t index : sources) {
    draft_.operations[index].result = target;
    if (target.is(Where::temporary)) definitions_[target.value].push_back(index);
  }
  block_result_ = {};
  return true;
}

void Builder::fuse_index(Operation& operation) {
  const auto by_constant = [](const Operation* step, Opcode opcode) {
    return step != nullptr && step->opcode == opcode && step->right.is(Where::constant);
  };
  const auto use_grid = [&](Operand row, std::int32_t row_length, Operand column) {
    operation.right = row;
    operation.access.row_length = row_length;
    operation.third = column;
  };

  Operation* sum = absorbable(operation.right);
  if (by_constant(sum, Opcode::add)) {
    const Operation biased = absorb(sum);
    operation.right = biased.left;
    operation.access.bias = biased.right.value;
  } else if (sum != nullptr && sum->opcode == Opcode::add && sum->left.in_frame() && sum->right.in_frame()) {
    const Operation pair = absorb(sum);
    use_grid(pair.left, 1, pair.right);
  } else if (Operation* chain = definition(operation.right);
             chain != nullptr && chain->is(Kind::chain) && by_constant(chain, Opcode::multiply) &&
             chain->then == Opcode::add && chain->third.in_frame() && undisturbed(*chain)) {
    const Operation grid = absorb(chain);
    use_grid(grid.left, grid.right.value, grid.third);
  }
}

Operand Builder::access(Operation operation) {
  if (operation.access.is_dense()) fuse_index(operation);
  if (operation.is(Kind::load)) return compute(operation);
  if (operation.left.is(Where::global))
    operation.left = snapshot(operation.left, ValueType{operation.access.type}.letter());
  add(operation);
  return {};
}

void Builder::place(Label label) { add({.kind = Kind::label, .target = label}); }

void Builder::place(Label label, Operand value) {
  place(label);
  block_result_ = value;
}

void Builder::jump(Label label, std::int32_t cost) { add({.kind = Kind::jump, .target = label, .cost = cost}); }

void Builder::fuse_condition(Operation& branch) {
  while ((branch.opcode == Opcode::not_equal || branch.opcode == Opcode::equal) &&
         branch.right == Operand::constant(0)) {
    Operation* test = absorbable(branch.left);
    if (test == nullptr || !(is_comparison(test->opcode) || test->opcode == Opcode::bit_and)) return;
    const Operation absorbed = absorb(test);
    branch.flag = branch.flag == (branch.opcode == Opcode::not_equal);
    branch.opcode = absorbed.opcode;
    branch.left = absorbed.left;
    branch.right = absorbed.right;
  }
}

void Builder::fuse_count(Operation& branch) {
  if (!fuses_ || takes_floats(branch.opcode) || !is_comparison(branch.opcode) || !branch.left.is(Where::local)) return;
  std::size_t end = draft_.operations.size();
  while (end > path_start_ && draft_.operations[end - 1].is(Kind::nothing)) --end;
  if (end == path_start_) return;
  Operation& step = draft_.operations[end - 1];
  if (!step.is(Kind::binary) || step.opcode != Opcode::add || step.result != branch.left || step.left != branch.left ||
      step.right.is(Where::global) || branch.right == branch.left) {
    return;
  }
  branch.kind = Kind::count;
  branch.letter = 'i';
  branch.result = branch.left;
  branch.third = absorb(&step).right;
}

void Builder::branch(Operand condition, bool when, Label label, std::int32_t cost) {
  if (condition.is(Where::constant)) {
    if ((condition.value != 0) == when) jump(label, cost);
    return;
  }
  Operation branch{.kind = Kind::branch, .opcode = Opcode::not_equal, .flag = when, .target = label, .cost = cost};
  branch.left = condition;
  branch.right = Operand::constant(0);
  fuse_condition(branch);
  if (!branch.flag && inverted(branch.opcode)) {
    branch.opcode = *inverted(branch.opcode);
    branch.flag = true;
  }
  fuse_count(branch);
  add(branch);
}

void Builder::jump_table(Operand index, std::vector<Label> labels) {
  Operation table{.kind = Kind::jump_table, .target = static_cast<std::uint32_t>(draft_.jump_tables.size())};
  table.left = index;
  if (Operation* sum = absorbable(index);
      sum != nullptr && sum->opcode == Opcode::add && sum->right.is(Where::constant)) {
    const Operation biased = absorb(sum);
    table.left = biased.left;
    table.access.bias = biased.right.value;
  }
  draft_.jump_tables.push_back(std::move(labels));
  add(table);
}

}  // namespace mote::engine
