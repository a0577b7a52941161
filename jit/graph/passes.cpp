#include "jit/graph/passes.hpp"

#include <algorithm>
#include <optional>

namespace mote::jit {
namespace {

constexpr std::size_t longest_arm = 3;  // in blocks
constexpr std::size_t most_flattened_nodes = 5;
constexpr std::size_t most_selections = 2;
constexpr std::size_t most_predecessors = 8;

bool is_cheap(const Graph& graph, const Node& node) {
  const bool divides = node.is(Op::divide) || node.is(Op::remainder);
  const Node& base = graph[node.inputs[0]];
  const bool reads_variable = node.is(Op::load) && node.region.space == Region::runtime && node.inputs[1] == 0 &&
                              (base.is(Op::frame) || base.is(Op::memory));
  return node.type == Type::integer && !divides && (node.op < Op::load || reads_variable);
}

/// The blocks on one way from a branch to where ways meet.
struct Arm {
  std::vector<BlockId> blocks;
  std::vector<Id> nodes;
  BlockId meeting = no_block;
  std::size_t position = 0;  // among the predecessors there
};

std::optional<Arm> follow_arm(const Graph& graph, BlockId first) {
  Arm arm{.meeting = first};
  while (graph.blocks[arm.meeting].predecessors.size() == 1) {
    const Block& block = graph.blocks[arm.meeting];
    if (arm.blocks.size() == longest_arm || !block.phis.empty() || !graph[block.end].is(Op::jump) ||
        block.nodes.size() > most_flattened_nodes ||
        !std::ranges::all_of(block.nodes, [&](Id id) { return is_cheap(graph, graph[id]); })) {
      return std::nullopt;
    }
    arm.blocks.push_back(arm.meeting);
    arm.nodes.insert(arm.nodes.end(), block.nodes.begin(), block.nodes.end());
    arm.meeting = block.successors[0];
  }
  const std::vector<BlockId>& ways = graph.blocks[arm.meeting].predecessors;
  if (ways.size() > most_predecessors) return std::nullopt;
  arm.position = std::ranges::find(ways, arm.blocks.back()) - ways.begin();
  return arm;
}

bool is_worth_flattening(const Graph& graph, const Arm& taken, const Arm& other) {
  if (taken.meeting != other.meeting || taken.nodes.size() + other.nodes.size() > most_flattened_nodes) return false;
  std::size_t selections = 0;
  for (const Id phi : graph.blocks[taken.meeting].phis) {
    const std::vector<Id>& choices = graph.choices[graph[phi].number];
    if (choices[taken.position] == choices[other.position]) continue;
    if (graph[phi].type == Type::real) return false;
    ++selections;
  }
  return selections <= most_selections;
}

void flatten(Graph& graph, BlockId fork, const Arm& taken, const Arm& other) {
  Block& block = graph.blocks[fork];
  for (const Arm* arm : {&taken, &other}) {
    for (const BlockId passed : arm->blocks) graph.blocks[passed] = {.is_removed = true};
    for (const Id id : arm->nodes) graph[id].block = fork;
    block.nodes.insert(block.nodes.end(), arm->nodes.begin(), arm->nodes.end());
  }
  const auto dropped = static_cast<std::ptrdiff_t>(other.position);
  Block& meeting = graph.blocks[taken.meeting];
  for (const Id phi : meeting.phis) {
    std::vector<Id>& choices = graph.choices[graph[phi].number];
    if (choices[taken.position] != choices[other.position]) {
      Node select = graph[block.end];
      select.op = Op::select;
      select.type = graph[phi].type;
      select.inputs[2] = choices[taken.position];
      select.inputs[3] = choices[other.position];
      block.nodes.push_back(choices[taken.position] = graph.add(select));
    }
    choices.erase(choices.begin() + dropped);
  }
  meeting.predecessors[taken.position] = fork;
  meeting.predecessors.erase(meeting.predecessors.begin() + dropped);
  graph[block.end] = {.op = Op::jump, .block = fork};
  block.successors = {taken.meeting};
}

}  // namespace

void drop_unused(Graph& graph) {
  std::vector<bool> is_used(graph.nodes.size());
  std::vector<Id> pending;
  const auto use = [&](Id id, bool /*is_for_exit*/ = false) {
    if (!is_used[id]) pending.push_back(id);
    is_used[id] = true;
  };
  for (const Block& block : graph.blocks) {
    use(block.end);
    for (const Id id : block.nodes) {
      if (graph[id].has_effect()) use(id);
    }
  }
  while (!pending.empty()) {
    const Node& node = graph[pending.back()];
    pending.pop_back();
    graph.for_each_use(node, use);
    if (!node.is(Op::phi)) continue;
    for (const Id choice : graph.choices[node.number]) use(choice);
  }
  for (Block& block : graph.blocks) {
    for (auto* list : {&block.phis, &block.nodes}) std::erase_if(*list, [&](Id id) { return !is_used[id]; });
  }
}

void flatten_branches(Graph& graph) {
  for (auto fork = static_cast<BlockId>(graph.blocks.size()); fork-- > 0;) {
    const Block& block = graph.blocks[fork];
    if (!graph[block.end].is(Op::branch)) continue;
    const auto taken = follow_arm(graph, block.successors[0]);
    const auto other = follow_arm(graph, block.successors[1]);
    if (taken && other && is_worth_flattening(graph, *taken, *other)) flatten(graph, fork, *taken, *other);
  }
}

}  // namespace mote::jit
