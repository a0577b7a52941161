// Adds nodes to the graph. A node that has been computed lately is used again, and one that never changes in a simple
// loop is placed before the loop.
#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "jit/graph/graph.hpp"

namespace mote::jit {

/// A node, with what is known of it at the place where it is used.
struct Value {
  Id id = 0;
  Range range{};
};

struct Address {
  Id base = 0;
  std::int64_t displacement = 0;
  Region region{};
  Id index = 0;
  std::uint8_t shift = 0;
};

/// What a load or a store moves.
struct Element {
  Type type = Type::integer;
  std::uint8_t size = engine::number_size;
  bool is_signed = false;

  static Element of(Type type) { return {type, static_cast<std::uint8_t>(type == Type::pointer ? 8 : 4)}; }
};

/// The regions that a loop is taken to write. A write beyond them is added, and the graph must then be built again.
struct Writes {
  std::vector<Region> regions;
  bool has_grown = false;

  [[nodiscard]] bool overlap(const Region& region) const;
  void add(const Region& region);
};

class Builder {
 public:
  /// The simple loop that nodes are being added to.
  struct Hoisting {
    BlockId preheader = no_block;
    Writes* writes = nullptr;
    Writes assigned{};  // through variables
    /// False once a pointer has been moved out of the loop without the check that makes it valid.
    bool trusts_pointers = true;
  };

  explicit Builder(Graph& graph) : graph_(graph) {}

  Value constant(std::int64_t bits, Type type = Type::integer);
  Id pointer(const void* pointer) { return constant(reinterpret_cast<std::intptr_t>(pointer), Type::pointer).id; }
  /// One of the registers that native code keeps: memory, frame, context or fuel.
  Id held(Op op);
  [[nodiscard]] Value value_of(Id id) const { return {id, graph_[id].range}; }
  [[nodiscard]] Type type_of(Value value) const { return graph_[value.id].type; }
  [[nodiscard]] const Node& node(Id id) const { return graph_[id]; }

  /// Adds the node to the current block, whatever it is.
  Id append(Node node) { return place(node, block); }
  Id place(Node node, BlockId where);
  /// For a node without effect.
  Value compute(Node node);
  /// An equal node that has been passed on every way here, or 0.
  [[nodiscard]] Id find(const Node& node) const;
  void remember(Id id);

  /// It has one value throughout the current simple loop.
  [[nodiscard]] bool is_invariant(Id id) const;

  Id pointer_to(const Address& address);
  /// With `is_safe`, the address is valid even before the current loop.
  Value load(const Address& address, Element element, bool is_safe = false);
  void store(const Address& address, Element element, Value value);
  /// The same, for an exit.
  Id detached_store(const Address& address, Element element, Id value);
  /// Forgets what was read from the region.
  void clobber(const Region& region);

  BlockId block = no_block;
  std::vector<Id> recent;
  std::optional<Hoisting> hoisting;

 private:
  Id fixed(const Node& node);
  [[nodiscard]] bool may_hoist(const Node& node) const;

  Graph& graph_;
  std::map<std::tuple<Op, Type, Id, std::int64_t>, Id> fixed_;
};

}  // namespace mote::jit
