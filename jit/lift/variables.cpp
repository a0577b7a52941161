#include "jit/lift/variables.hpp"

#include <algorithm>

#include "jit/graph/bounds.hpp"

namespace mote::jit {

Address Variables::home(const Cell& cell, Region region) {
  return {builder_.held(cell.space == Region::global ? Op::memory : Op::frame), cell.offset, region};
}

Value Variables::read(const Cell& cell) {
  if (const auto number = plan_.find(cell)) return fetch(*number);
  return builder_.load(home(cell, cell.region()), Element::of(cell.type), true);
}

void Variables::write(const Cell& cell, Value value) {
  const auto number = plan_.find(cell);
  if (number) bindings[*number] = {value, cell.is_shared};
  if (!number || cell.is_shared) builder_.store(home(cell, cell.region()), Element::of(cell.type), value);
  if (!number) note_write(cell.region());
}

Value Variables::fetch(std::size_t number) {
  Value& value = bindings[number].value;
  if (value.id == 0) value.id = load(plan_.variables[number]).id;
  return value;
}

void Variables::flush(std::size_t number) {
  const Cell& cell = plan_.variables[number];
  if (!std::exchange(bindings[number].is_stored, true))
    builder_.store(home(cell), Element::of(cell.type), bindings[number].value);
}

void Variables::release(std::size_t number) {
  flush(number);
  Value& value = bindings[number].value;
  if (!graph_[value.id].is_fixed()) value.id = 0;
}

void Variables::note_write(const Region& region) {
  if (builder_.hoisting) builder_.hoisting->writes->add(region);
  for (std::size_t number = 0; number < bindings.size(); ++number) {
    const Cell& cell = plan_.variables[number];
    if (cell.is_shared && cell.region().overlaps(region)) bindings[number] = {};
  }
}

void Variables::learn(const Condition& condition) {
  if (builder_.type_of(condition.left) != Type::integer) return;
  const auto [left, right] = refine(condition.test, condition.left.range, condition.right.range);
  for (Binding& binding : bindings) {
    if (binding.value.id == condition.left.id) binding.value.range = binding.value.range.meet(left);
    if (binding.value.id == condition.right.id) binding.value.range = binding.value.range.meet(right);
  }
}

std::vector<Id> Variables::snapshot(const VariableSet& live) {
  std::vector<Id> stores;
  for (std::size_t number = 0; number < bindings.size(); ++number) {
    const Cell& cell = plan_.variables[number];
    if (live[number] && !bindings[number].is_stored)
      stores.push_back(builder_.detached_store(home(cell), Element::of(cell.type), bindings[number].value.id));
  }
  return stores;
}

void Variables::resume(const Arrival& arrival) {
  builder_.block = arrival.block;
  builder_.recent = arrival.recent;
  bindings = arrival.bindings;
}

Id Variables::add_phi(BlockId block, Type type, Range range, std::vector<Id> choices) {
  const Id id =
      graph_.add({.op = Op::phi, .type = type, .number = std::ssize(graph_.choices), .range = range, .block = block});
  graph_.choices.push_back(std::move(choices));
  graph_.blocks[block].phis.push_back(id);
  return id;
}

Binding Variables::merge_variable(std::size_t number, std::vector<Arrival>& arrivals, BlockId block) {
  Binding merged = arrivals.front().bindings[number];
  bool is_same = true;
  bool is_held = true;
  for (const Arrival& arrival : arrivals) {
    const Binding& binding = arrival.bindings[number];
    merged.value.range = merged.value.range.hull(binding.value.range);
    merged.is_stored = merged.is_stored && binding.is_stored;
    is_same = is_same && binding.value.id == merged.value.id;
    is_held = is_held && binding.value.id != 0;
  }
  if (is_same) return merged;
  if (merged.is_stored && !is_held) return {{0, merged.value.range}};

  const Cell& cell = plan_.variables[number];
  std::vector<Id> choices;
  for (const Arrival& arrival : arrivals) {
    builder_.block = arrival.block;
    const Id held = arrival.bindings[number].value.id;
    choices.push_back(held != 0 ? held : load(cell).id);
  }
  merged.value.id = add_phi(block, cell.type, merged.value.range, std::move(choices));
  return merged;
}

void Variables::merge(std::vector<Arrival>& arrivals, BlockId block, const VariableSet& live) {
  for (std::size_t number = 0; number < bindings.size(); ++number)
    bindings[number] = live[number] ? merge_variable(number, arrivals, block) : Binding{};
  builder_.recent = arrivals.front().recent;
  for (const Arrival& arrival : arrivals) {
    if (&arrival != &arrivals.front())
      std::erase_if(builder_.recent,
                    [&](Id id) { return std::ranges::find(arrival.recent, id) == arrival.recent.end(); });
    graph_.blocks[arrival.block].end = graph_.add({.op = Op::jump, .block = arrival.block});
    graph_.connect(arrival.block, block);
  }
  builder_.block = block;
}

}  // namespace mote::jit
