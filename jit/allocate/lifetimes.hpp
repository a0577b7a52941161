// Where each value is live, with the nodes numbered in the order of their blocks.
#pragma once

#include <vector>

#include "jit/graph/graph.hpp"

namespace mote::jit {

/// From the position of a definition up to that of a use. So a node's result can take the place of its last input.
struct Span {
  std::uint32_t begin;
  std::uint32_t end;

  bool operator<(const Span& other) const { return begin < other.begin; }
};

/// How often a block is taken to run.
double frequency(const Block& block);

struct Lifetimes {
  explicit Lifetimes(const Graph& graph);

  // By node.
  std::vector<std::uint32_t> positions;
  std::vector<std::vector<Span>> spans;  // in order, and apart
  std::vector<double> weights;           // how often it is written and read
};

}  // namespace mote::jit
