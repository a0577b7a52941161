#include "jit/allocate/lifetimes.hpp"

#include <algorithm>

namespace mote::jit {
namespace {

struct Use {
  Id value;
  BlockId block;
  std::uint32_t position;
};

void join(std::vector<Span>& spans) {
  std::sort(spans.begin(), spans.end());
  std::size_t last = 0;
  for (const Span span : spans) {
    if (span.begin > spans[last].end) spans[++last] = span;
    spans[last].end = std::max(spans[last].end, span.end);
  }
  spans.resize(std::min(spans.size(), last + 1));
}

/// Numbers the nodes, and returns the span of each block.
std::vector<Span> number_nodes(const Graph& graph, Lifetimes& lifetimes) {
  std::vector<Span> extents;
  std::uint32_t position = 0;
  const auto define = [&](Id id) {
    lifetimes.positions[id] = position;
    if (graph[id].type != Type::none) lifetimes.spans[id].push_back({position, position + 1});
  };
  for (const Block& block : graph.blocks) {
    const std::uint32_t begin = position;
    for (const Id phi : block.phis) define(phi);
    for (const Id id : block.nodes) {
      ++position;
      define(id);
      lifetimes.weights[id] = frequency(block);
    }
    lifetimes.positions[block.end] = ++position;
    extents.push_back({begin, ++position});
  }
  return extents;
}

std::vector<Use> collect_uses(const Graph& graph, const std::vector<Span>& extents, Lifetimes& lifetimes) {
  std::vector<Use> uses;
  for (BlockId number = 0; number < graph.blocks.size(); ++number) {
    const Block& block = graph.blocks[number];
    for (const Id phi : block.phis) {
      for (std::size_t way = 0; way < block.predecessors.size(); ++way)
        uses.push_back(
            {graph.choices[graph[phi].number][way], block.predecessors[way], extents[block.predecessors[way]].end});
    }
    const auto add_uses = [&](Id id) {
      // An instruction of two operands could not make a difference in the register of what it subtracts.
      if (graph[id].is(Op::subtract) || graph[id].is(Op::divide))
        uses.push_back({graph[id].inputs[1], number, lifetimes.positions[id] + 1});
      graph.for_each_use(graph[id], [&](Id value, bool is_for_exit) {
        uses.push_back({value, number, lifetimes.positions[id]});
        if (!is_for_exit) lifetimes.weights[value] += frequency(block);
      });
    };
    std::ranges::for_each(block.nodes, add_uses);
    add_uses(block.end);
  }
  std::erase_if(uses, [&](const Use& use) { return graph[use.value].block == no_block; });
  std::sort(uses.begin(), uses.end(), [](const Use& one, const Use& other) { return one.value > other.value; });
  return uses;
}

}  // namespace

double frequency(const Block& block) {
  if (block.predecessors.empty() && block.is_aside) return 0;
  return static_cast<double>(std::uint64_t{1} << (3 * std::min(block.loop_depth, 12U)));
}

Lifetimes::Lifetimes(const Graph& graph)
    : positions(graph.nodes.size()), spans(graph.nodes.size()), weights(graph.nodes.size()) {
  const std::vector<Span> extents = number_nodes(graph, *this);
  // Each value is followed back from its uses to its definition, and is done before the next one begins.
  std::vector<Id> latest_live_in(graph.blocks.size());
  for (std::vector<Use> uses = collect_uses(graph, extents, *this); !uses.empty();) {
    const auto [value, block, position] = uses.back();
    uses.pop_back();
    const bool is_defined_here = graph[value].block == block;
    spans[value].push_back({is_defined_here ? positions[value] : extents[block].begin, position});
    if (is_defined_here || std::exchange(latest_live_in[block], value) == value) continue;
    for (const BlockId before : graph.blocks[block].predecessors) uses.push_back({value, before, extents[before].end});
  }
  std::ranges::for_each(spans, join);
}

}  // namespace mote::jit
