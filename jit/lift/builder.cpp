#include "jit/lift/builder.hpp"

#include <algorithm>

namespace mote::jit {
namespace {

// These bounds keep the time for each node constant, and values from holding registers for too long.
constexpr std::size_t most_recent = 32;
constexpr std::size_t most_hoisted = 64;
constexpr std::size_t most_written_regions = 12;

bool is_same(const Node& one, const Node& other) {
  return one.op == other.op && one.inputs == other.inputs && one.number == other.number && one.type == other.type &&
         one.test == other.test && one.shift == other.shift && one.size == other.size &&
         one.is_signed == other.is_signed && (!one.is(Op::address) || one.region == other.region);
}

bool differ_by_a_constant(const Node& one, const Node& other) {
  return one.inputs[0] == other.inputs[0] && one.inputs[1] == other.inputs[1] && one.shift == other.shift;
}

bool is_access(const Node& node) { return node.is(Op::load) || node.is(Op::store); }

Node access(Op op, const Address& address, Element element, Id value = 0) {
  return {.op = op,
          .type = op == Op::store ? Type::none : element.type,
          .inputs = {address.base, address.index, value},
          .number = address.displacement,
          .shift = address.shift,
          .size = element.size,
          .is_signed = element.is_signed,
          .region = address.region};
}

Range range_of(Element element) {
  if (element.size >= engine::number_size) return {};
  const std::int32_t count = 1 << (8 * element.size);
  return element.is_signed ? Range{-count / 2, count / 2 - 1} : Range{0, count - 1};
}

}  // namespace

bool Writes::overlap(const Region& region) const {
  return std::ranges::any_of(regions, [&](const Region& written) { return written.overlaps(region); });
}

void Writes::add(const Region& region) {
  if (std::ranges::any_of(regions, [&](const Region& written) { return written.covers(region); })) return;
  regions.push_back(regions.size() < most_written_regions ? region : Region{Region::anywhere});
  has_grown = true;
}

Id Builder::fixed(const Node& node) {
  Id& id = fixed_[{node.op, node.type, node.inputs[0], node.number}];
  if (id == 0) id = graph_.add(node);
  return id;
}

Value Builder::constant(std::int64_t bits, Type type) {
  const Range range = type == Type::integer ? Range::exactly(static_cast<std::int32_t>(bits)) : Range{};
  return {fixed({.op = Op::constant, .type = type, .number = bits, .range = range}), range};
}

Id Builder::held(Op op) { return fixed({.op = op, .type = op == Op::fuel ? Type::integer : Type::pointer}); }

Id Builder::place(Node node, BlockId where) {
  node.block = where;
  const Id id = graph_.add(node);
  graph_.blocks[where].nodes.push_back(id);
  return id;
}

bool Builder::is_invariant(Id id) const {
  return hoisting && (id == 0 || graph_[id].is_fixed() || graph_[id].block == hoisting->preheader);
}

bool Builder::may_hoist(const Node& node) const {
  return std::ranges::all_of(node.inputs, [&](Id input) { return is_invariant(input); }) &&
         graph_.blocks[hoisting->preheader].nodes.size() < most_hoisted;
}

Id Builder::find(const Node& node) const {
  for (const Id id : recent) {
    if (is_same(graph_[id], node)) return id;
  }
  if (!hoisting || !is_invariant(node.inputs[0])) return 0;
  const std::vector<Id>& hoisted = graph_.blocks[hoisting->preheader].nodes;
  for (std::size_t index = 0; index < std::min(hoisted.size(), most_hoisted); ++index) {
    if (is_same(graph_[hoisted[index]], node)) return hoisted[index];
  }
  return 0;
}

void Builder::remember(Id id) {
  if (recent.size() == most_recent) recent.erase(recent.begin());
  recent.push_back(id);
}

Value Builder::compute(Node node) {
  if (const Id known = find(node)) return value_of(known);
  const bool may_trap = node.type == Type::integer && (node.is(Op::divide) || node.is(Op::remainder)) &&
                        graph_[node.inputs[1]].range.contains(0);
  if (!may_trap && may_hoist(node)) return value_of(place(node, hoisting->preheader));
  remember(append(node));
  return value_of(recent.back());
}

Id Builder::pointer_to(const Address& address) {
  if (address.index == 0 && address.displacement == 0) return address.base;
  Node node = access(Op::address, address, {Type::pointer, 0});
  if (address.index != 0 || !graph_[address.base].is_fixed() || graph_[address.base].is(Op::address))
    return compute(node).id;
  node.region = {};
  return fixed(node);
}

Value Builder::load(const Address& address, Element element, bool is_safe) {
  Node node = access(Op::load, address, element);
  node.range = range_of(element);
  if (address.region.space == Region::runtime) return value_of(append(node));
  for (const Id id : recent) {
    const Node& earlier = graph_[id];
    if (earlier.is(Op::store) && differ_by_a_constant(earlier, node) && earlier.number == node.number &&
        earlier.size == node.size && node.size >= engine::number_size && graph_[earlier.inputs[2]].type == node.type) {
      return value_of(earlier.inputs[2]);
    }
  }
  if (const Id known = find(node)) return value_of(known);
  if (is_safe && may_hoist(node) && !hoisting->writes->overlap(node.region) && !hoisting->assigned.overlap(node.region))
    return value_of(place(node, hoisting->preheader));
  remember(append(node));
  return value_of(recent.back());
}

void Builder::store(const Address& address, Element element, Value value) {
  const Node node = access(Op::store, address, element, value.id);
  const Id id = append(node);
  if (address.region.space == Region::runtime) return;
  std::erase_if(recent, [&](Id known) {
    const Node& other = graph_[known];
    if (!is_access(other)) return false;
    if (!differ_by_a_constant(other, node)) return other.region.overlaps(node.region);
    return other.number < node.number + node.size && node.number < other.number + other.size;
  });
  remember(id);
}

Id Builder::detached_store(const Address& address, Element element, Id value) {
  return graph_.add(access(Op::store, address, element, value));
}

void Builder::clobber(const Region& region) {
  std::erase_if(recent, [&](Id id) { return is_access(graph_[id]) && graph_[id].region.overlaps(region); });
}

}  // namespace mote::jit
