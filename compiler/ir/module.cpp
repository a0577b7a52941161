#include "compiler/ir/module.hpp"

#include <algorithm>

#include "kernel/base/text.hpp"

namespace mote::ir {

Code Module::add(const Node& node) {
  charge(1, node.source);
  std::pmr::polymorphic_allocator<> allocator(&arena_);
  Node* copy = allocator.new_object<Node>(node);
  if (node.operands.empty()) return copy;
  Code* operands = allocator.allocate_object<Code>(node.operands.size());
  std::ranges::copy(node.operands, operands);
  copy->operands = {operands, node.operands.size()};
  copy->has_effects = node.has_effects || std::ranges::any_of(node.operands, &Node::has_effects);
  return copy;
}

void Module::charge(std::size_t nodes, SourceLine source) {
  nodes_ += nodes;
  if (nodes_ > most_nodes) throw TooLarge(concat("the program grows beyond ", most_nodes, " operations here"), source);
}

std::uint32_t Module::intern(const std::string& bytes) {
  const auto [entry, is_new] = constants_.try_emplace(bytes, image.constants.size());
  if (is_new) image.constants += bytes;
  return entry->second;
}

std::uint32_t Module::import(const Import& import) {
  std::string key = concat(import.pack, ' ', import.name, ' ', import.signature, static_cast<int>(import.kind));
  for (const ValueType type : import.type.parameters) key += static_cast<char>(type.code());
  const auto [entry, is_new] = imports_.try_emplace(std::move(key), image.imports.size());
  if (is_new) image.imports.push_back(import);
  return entry->second;
}

}  // namespace mote::ir
