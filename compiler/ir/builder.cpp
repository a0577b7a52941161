#include "compiler/ir/builder.hpp"

#include "kernel/bytecode/arithmetic.hpp"

namespace mote::ir {
namespace {

using Kind = Node::Kind;

// A table takes one step, whatever its size. It serves from this many cases on, unless it would be mostly gaps.
constexpr std::size_t fewest_table_cases = 3;
constexpr std::int64_t entries_per_case = 8;
constexpr std::size_t most_compared_cases = 4;

bool is_truth(Code number) {
  if (number->is(Kind::choice)) return is_truth(number->operands[1]) && is_truth(number->operands[2]);
  return is_comparison(number->opcode) || (number->is(Opcode::int_constant) && number->first <= 1);
}

}  // namespace

Code Builder::make(Node node, std::initializer_list<Code> operands) {
  node.source = source_;
  if (operands.size() > 0) node.operands = operands;
  return module_.add(node);
}

LocalId Builder::add_local(ValueType type, mote_type storage) {
  function_.locals.push_back({.type = type, .storage = storage != MOTE_VOID ? storage : type.element});
  return static_cast<LocalId>(function_.locals.size() - 1);
}

LocalId Builder::add_memory(std::uint32_t size) {
  function_.locals.push_back({.size = size});
  return static_cast<LocalId>(function_.locals.size() - 1);
}

Code Builder::get_local(LocalId local) {
  return make({.opcode = Opcode::local_get, .type = function_.locals[local].type, .first = local});
}

Code Builder::set_local(LocalId local, Code value) { return perform(Opcode::local_set, {value}, local); }

Code Builder::address_of(LocalId local) {
  function_.locals[local].is_addressed = true;
  return make({.kind = Kind::address, .type = reference_type, .first = local});
}

Code Builder::constant(ValueType type, std::int32_t bits) {
  const Opcode opcode = type == float_type ? Opcode::float_constant : Opcode::int_constant;
  return make({.opcode = opcode, .type = type, .first = static_cast<std::uint32_t>(bits)});
}

Code Builder::unary(Opcode opcode, Code value) {
  const ValueType type = gives_float(opcode) ? float_type : int_type;
  if (const auto bits = value->constant()) return constant(type, fold(opcode, *bits));
  return make({.opcode = opcode, .type = type}, {value});
}

Code Builder::binary(Opcode opcode, Code left, Code right) {
  const ValueType type = gives_float(opcode) ? float_type : int_type;
  if (left->constant() && right->constant()) {
    if (const auto result = fold(opcode, *left->constant(), *right->constant())) return constant(type, *result);
  }
  return make({.opcode = opcode, .type = type}, {left, right});
}

Code Builder::convert(Code number, ValueType type) {
  if (number->type == type) return number;
  return unary(type == float_type ? Opcode::int_to_float : Opcode::float_to_int, number);
}

Code Builder::narrow(Code value, mote_type element) {
  switch (element) {
    case MOTE_CHAR:
    case MOTE_BYTE: return binary(Opcode::bit_and, value, integer(0xFF));
    case MOTE_UINT16: return binary(Opcode::bit_and, value, integer(0xFFFF));
    case MOTE_INT16: return binary(Opcode::shift_right, binary(Opcode::shift_left, value, integer(16)), integer(16));
    default: return value;
  }
}

Code Builder::truth(Code number) {
  if (is_truth(number)) return number;
  return binary(number->type == float_type ? Opcode::float_not_equal : Opcode::not_equal, number,
                constant(number->type, 0));
}

Code Builder::negation(Code number) {
  return binary(number->type == float_type ? Opcode::float_equal : Opcode::equal, number, constant(number->type, 0));
}

Code Builder::global(std::uint32_t index) {
  return make({.opcode = Opcode::global, .type = reference_type, .first = index});
}

Code Builder::bytes(const std::string& constant) {
  module_.charge(constant.size() / sizeof(std::uint64_t), source_);
  const auto size = static_cast<std::uint32_t>(constant.size());
  return make({.opcode = Opcode::constant, .type = reference_type, .first = module_.intern(constant), .second = size});
}

Code Builder::field(Code reference, std::uint32_t offset, std::uint32_t size) {
  return make({.opcode = Opcode::field, .type = reference_type, .first = offset, .second = size}, {reference});
}

Code Builder::index(Opcode opcode, Code reference, Code position, std::uint32_t stride) {
  return make({.opcode = opcode, .type = reference_type, .first = stride}, {reference, position});
}

Code Builder::get(Code reference, mote_type element, bool is_lenient) {
  const ValueType type = element == MOTE_FLOAT ? float_type : int_type;
  return make({.opcode = is_lenient ? Opcode::get_or_zero : Opcode::get, .type = type, .first = element}, {reference});
}

Code Builder::put(Code reference, mote_type element, Code value) {
  return perform(Opcode::put, {reference, value}, element);
}

Code Builder::perform(Opcode opcode, std::initializer_list<Code> operands, std::uint32_t immediate) {
  return make({.opcode = opcode, .has_effects = true, .first = immediate}, operands);
}

Code Builder::call(Opcode opcode, std::uint32_t target, ValueType result, std::span<const Code> arguments) {
  return make({.opcode = opcode, .has_effects = true, .type = result, .first = target, .operands = arguments});
}

Code Builder::discard(Code value) { return value->type.is_void() ? value : make({.opcode = Opcode::drop}, {value}); }

Code Builder::sequence(std::span<const Code> steps) {
  if (steps.size() == 1) return steps.front();
  return make({.kind = Kind::sequence, .type = steps.empty() ? void_type : steps.back()->type, .operands = steps});
}

Code Builder::choice(Code condition, Code then, Code otherwise) {
  if (condition->type == float_type) condition = truth(condition);
  if (const auto known = condition->constant()) return *known != 0 ? then : otherwise;
  const ValueType type = then->type.is_array ? reference_type : then->type;
  return make({.kind = Kind::choice, .type = type}, {condition, then, otherwise});
}

Label Builder::add_labels(std::size_t count) {
  function_.label_count += static_cast<Label>(count);
  return function_.label_count - static_cast<Label>(count);
}

Code Builder::jump(Label label) { return make({.kind = Kind::jump, .has_effects = true, .first = label}); }

Code Builder::ladder(Label first, std::span<const Code> rungs) {
  return make({.kind = Kind::ladder, .first = first, .operands = rungs});
}

Code Builder::repeat(Code body, Code condition) {
  const Label top = add_labels();
  return make({.kind = Kind::loop, .first = top}, {sequence({body, when(condition, jump(top))})});
}

Code Builder::dispatch(Code selector, const std::map<std::int32_t, Label>& cases, Label otherwise) {
  return search(selector, std::vector<Cases::value_type>(cases.begin(), cases.end()), otherwise);
}

Code Builder::search(Code selector, Cases cases, Label otherwise) {
  const std::int64_t range = cases.empty() ? 0 : std::int64_t{cases.back().first} - cases.front().first + 1;
  if (cases.size() >= fewest_table_cases && range <= entries_per_case * std::ssize(cases)) {
    std::vector<Label>& table = function_.tables.emplace_back(range + 1, otherwise);
    for (const auto& [value, label] : cases) table[std::int64_t{value} - cases.front().first] = label;
    return make({.kind = Kind::table, .has_effects = true, .first = static_cast<Label>(function_.tables.size() - 1)},
                {binary(Opcode::subtract, selector, integer(cases.front().first))});
  }
  if (cases.size() > most_compared_cases) {
    const std::size_t half = cases.size() / 2;
    const Code lower = search(selector, cases.first(half), otherwise);
    const Code upper = search(selector, cases.subspan(half), otherwise);
    return choice(binary(Opcode::less, selector, integer(cases[half].first)), lower, upper);
  }
  std::vector<Code> steps;
  for (const auto& [value, label] : cases) {
    steps.push_back(when(binary(Opcode::equal, selector, integer(value)), jump(label)));
  }
  steps.push_back(jump(otherwise));
  return sequence(steps);
}

Code Builder::rebuild(const Node& node, std::span<const Code> operands) {
  source_ = node.source;
  if (node.is(Kind::choice)) return choice(operands[0], operands[1], operands[2]);
  if (is_binary(node.opcode)) return binary(node.opcode, operands[0], operands[1]);
  if (is_unary(node.opcode)) return unary(node.opcode, operands[0]);
  Node copy = node;
  copy.operands = operands;
  return module_.add(copy);
}

}  // namespace mote::ir
