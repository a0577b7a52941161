#include "cli/scenarios/clause.hpp"

#include <list>
#include <optional>

#include "kernel/base/error.hpp"

namespace mote::cli {
namespace {

/// `storage` keeps the lists of children.
mote_node view_of(const Node& node, std::list<std::vector<mote_node>>& storage) {
  std::vector<mote_node>& children = storage.emplace_back();
  for (const Node& child : node.children) children.push_back(view_of(child, storage));
  return {static_cast<std::uint32_t>(node.kind),
          static_cast<std::uint32_t>(children.size()),
          children.data(),
          node.key.c_str(),
          node.text.c_str(),
          node.text.size(),
          node.key_place.c_str()};
}

static_assert(static_cast<int>(Node::Kind::text) == MOTE_NODE_TEXT &&
              static_cast<int>(Node::Kind::map) == MOTE_NODE_MAP);

void* prepare(const mote_step_kind& kind, const Node& node, const std::string& folder) {
  std::list<std::vector<mote_node>> storage;
  const mote_node value = view_of(node, storage);
  using Refusal = std::pair<std::string, std::string>;
  Refusal refusal{node.key_place, "the pack cannot use this"};
  const mote_step_source source{sizeof source, &value, folder.c_str(), &refusal,
                                [](void* context, const char* place, const char* message) {
                                  *static_cast<Refusal*>(context) = {place, message};
                                }};
  void* step = kind.prepare(kind.self, &source);
  if (step == nullptr) fail(Failure::setup, refusal.first, refusal.second);
  return step;
}

}  // namespace

Clause::Clause(const mote_step_kind& kind, const Node& node, const std::string& folder)
    : kind_(kind), step_(prepare(kind, node, folder)) {}

}  // namespace mote::cli
