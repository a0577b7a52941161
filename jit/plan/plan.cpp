#include "jit/plan/plan.hpp"

#include <algorithm>

#include "jit/unsupported.hpp"

namespace mote::jit {
namespace {

using Kind = Operation::Kind;
using Where = Operand::Kind;
using Patch = engine::BuiltinSite::Patch;

/// Liveness takes a round for each level of loops, at worst.
constexpr int most_rounds = 64;

std::uint64_t key_of(const Cell& cell) {
  return std::uint64_t{static_cast<std::uint32_t>(cell.offset)} << 8 | static_cast<unsigned>(cell.type) << 4 |
         static_cast<unsigned>(cell.space) << 1 | (cell.is_shared ? 1U : 0U);
}

/// The letter of `left`. The other inputs of arithmetic and of branches have the same, and all others are indices.
char left_letter(const Operation& step) {
  switch (step.kind) {
    case Kind::move:
    case Kind::leave: return step.letter;
    case Kind::unary:
    case Kind::binary:
    case Kind::chain:
    case Kind::branch: return takes_floats(step.opcode) ? 'f' : 'i';
    case Kind::store: return ValueType{step.access.type}.letter();
    case Kind::copy: return 'r';
    default: return 'i';
  }
}

}  // namespace

Cell Cell::of(Operand operand, Type type) {
  return {operand.is(Where::global) ? Region::global : Region::frame, operand.value, type, operand.is_memory()};
}

std::array<Cell, 3> Cell::of_reference(std::int32_t offset) {
  const auto part = [&](std::int32_t distance, Type type) { return Cell{Region::frame, offset + distance, type}; };
  return {part(offsetof(engine::Reference, data), Type::pointer),
          part(offsetof(engine::Reference, size), Type::integer),
          part(offsetof(engine::Reference, writable), Type::integer)};
}

std::vector<Cell> Plan::arguments_of(const Operation& call) const {
  const Image& image = subject.image;
  const FunctionType& type = call.is(Kind::call) ? image.functions[call.target].type : image.tables[call.target].type;
  std::vector<Cell> cells;
  engine::FrameLayout callee;
  for (const ValueType parameter : type.parameters) {
    const auto offset = static_cast<std::int32_t>(subject.draft.layout.size()) + callee.add(parameter);
    if (parameter.is_array) {
      for (const Cell& part : Cell::of_reference(offset)) cells.push_back(part);
    } else {
      cells.push_back({Region::frame, offset, type_of(parameter.letter())});
    }
  }
  return cells;
}

/// Visits each cell that the interpreter's step reads, and then each that it writes, with a flag for the latter.
template <class Visit>
void Plan::for_each_cell(const Operation& step, Visit visit) const {
  const auto mention = [&](Operand operand, char letter, bool is_written = false) {
    if (operand.kind <= Where::constant) return;
    if (letter != 'r') return visit(Cell::of(operand, type_of(letter)), is_written);
    for (const Cell& part : Cell::of_reference(operand.value)) visit(part, is_written);
  };
  const char letter = left_letter(step);
  const char others = step.is(Kind::store) ? 'i' : letter;
  mention(step.left, letter);
  mention(step.right, others);
  mention(step.third, others);
  mention(step.base, 'r');
  if (step.is(Kind::call_builtin)) {
    const engine::BuiltinSite& site = subject.routine.builtin_sites[step.target];
    for (std::size_t index = 0; index < site.patches.size(); ++index) {
      const mote_value& argument = site.arguments[site.patches[index].argument];
      if (site.patches[index].kind == Patch::Kind::frame_array) continue;
      mention(subject.draft.patch_operands[step.target][index],
              ValueType{static_cast<mote_type>(argument.type), argument.is_array}.letter());
    }
  } else if (step.is_call()) {
    for (const Cell& cell : arguments_of(step)) visit(cell, false);
  }
  mention(step.result, step.letter, true);
}

Plan::Plan(const Subject& subject) : subject(subject), flow(subject.draft), usage(flow.loops.size()) {
  choose_variables();
  std::vector<Effects> effects(flow.steps.size());
  for (std::uint32_t index = 0; index < flow.steps.size(); ++index) {
    Effects& effect = effects[index];
    for_each_cell(flow.steps[index], [&](const Cell& cell, bool is_written) {
      if (const auto number = find(cell)) (is_written ? effect.writes : effect.reads).set(*number);
    });
    if (flow.loop_of[index] == no_loop) continue;
    usage[flow.loop_of[index]].assigned |= effect.writes;
    usage[flow.loop_of[index]].mentioned |= effect.reads | effect.writes;
  }
  for (std::size_t loop = usage.size(); loop-- > 0;) {
    if (flow.loops[loop].parent != no_loop) usage[flow.loops[loop].parent].assigned |= usage[loop].assigned;
  }
  find_live(effects);
}

std::optional<std::size_t> Plan::find(const Cell& cell) const {
  const auto found = numbers_.find(key_of(cell));
  return found != numbers_.end() ? std::optional(found->second) : std::nullopt;
}

void Plan::choose_variables() {
  std::vector<std::pair<Cell, std::uint64_t>> candidates;
  for (std::uint32_t index = 0; index < flow.steps.size(); ++index) {
    for_each_cell(flow.steps[index], [&](const Cell& cell, bool /*is_written*/) {
      const auto [place, is_new] = numbers_.try_emplace(key_of(cell), candidates.size());
      if (is_new) candidates.emplace_back(cell, 0);
      candidates[place->second].second += std::uint64_t{1} << (3 * std::min(flow.depth_at(index), 8U));
    });
  }
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const auto& a, const auto& b) { return a.second > b.second; });

  numbers_.clear();
  for (const auto& candidate : candidates) {
    if (variables.size() == most_variables) break;
    const Cell& cell = candidate.first;
    // Bytecode may take the same bytes for an int and for a float.
    const auto is_rival = [&](const Cell& other) { return other.is_shared && other.region().overlaps(cell.region()); };
    if (cell.is_shared && std::ranges::any_of(variables, is_rival)) continue;
    numbers_[key_of(cell)] = variables.size();
    variables.push_back(cell);
  }
}

void Plan::find_live(const std::vector<Effects>& effects) {
  live.resize(flow.steps.size());
  for (int round = 0; round < most_rounds; ++round) {
    bool is_settled = true;
    for (auto index = static_cast<std::uint32_t>(live.size()); index-- > 0;) {
      VariableSet after;
      flow.for_each_successor(index, [&](std::uint32_t next) { after |= live[next]; });
      const VariableSet before = (after & ~effects[index].writes) | effects[index].reads;
      is_settled = is_settled && before == live[index];
      live[index] = before;
    }
    if (is_settled) return;
  }
  throw Unsupported();
}

}  // namespace mote::jit
