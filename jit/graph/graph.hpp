// A routine in static single assignment form: the same for every processor, and close to their instructions.
#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "jit/graph/range.hpp"
#include "kernel/engine/machine.hpp"

namespace mote::jit {

/// A node, and the value that it gives. 0 is none.
using Id = std::uint32_t;
using BlockId = std::uint32_t;
inline constexpr BlockId no_block = UINT32_MAX;

/// An integer has 32 bits, and the upper half of its register is zero.
enum class Type : std::uint8_t { none, integer, real, pointer };

enum class Op : std::uint8_t {
  // These belong to no block.
  constant,  // the bits in `number`
  memory,    // the slot's
  frame,
  context,
  fuel,  // as it is where it is used

  phi,  // its inputs are Graph::choices[number], one for each predecessor

  // These cannot fail, and have no effect.
  add,
  subtract,
  multiply,
  divide,  // an integer divisor is never zero
  remainder,
  bit_and,
  bit_or,
  bit_xor,
  shift_left,
  shift_right,
  minimum,
  maximum,
  scale,  // the first input times `number`, in 64 bits, shifted right by `shift`
  negate,
  absolute,
  square_root,
  round_down,
  round_up,
  to_real,
  to_integer,
  reinterpret,
  compare,  // 1 if `test` holds for the first two inputs, else 0
  select,   // the third input if it holds, else the fourth
  address,  // the first input + (the second << shift) + number
  load,     // `size` bytes from such an address

  store,   // the third input to such an address
  guard,   // takes `exit` unless the test holds
  spend,   // takes the first input from the fuel; then `exit`, if there is one and the fuel is below zero
  invoke,  // calls the C function in the first input with the second; gives an int
  call,    // runs the code in the first input, or else this routine, in a frame `number` bytes on; gives an int

  // One of these ends each block.
  jump,
  branch,    // to the first successor if the test holds, else to the second
  dispatch,  // to the successor that Graph::choices[number] has for the first input
  leave,     // with the first input, an int
  exit,
};

struct Test {
  enum Relation : std::uint8_t {
    equal,
    less,
    less_equal,
    below,     // without signs
    overlaps,  // they have a bit in common
  };

  Relation relation = equal;
  bool holds = true;

  [[nodiscard]] Test negated() const { return {relation, !holds}; }
  bool operator==(const Test&) const = default;
};

/// The bytes that an access may touch.
struct Region {
  enum Space : std::uint8_t {
    anywhere,  // that a reference can lead to
    global,
    frame,
    runtime,  // which programs cannot reach, and of which nothing is remembered
  };

  Space space = runtime;
  std::int64_t begin = 0;
  std::int64_t end = 0;

  [[nodiscard]] bool overlaps(const Region& other) const {
    if (space == runtime || other.space == runtime) return false;
    if (space == anywhere || other.space == anywhere) return true;
    return space == other.space && begin < other.end && other.begin < end;
  }
  [[nodiscard]] bool covers(const Region& other) const {
    return space == anywhere || (space == other.space && begin <= other.begin && other.end <= end);
  }
  bool operator==(const Region&) const = default;
};

struct Node {
  Op op = Op::constant;
  Type type = Type::none;
  std::array<Id, 4> inputs{};
  std::int64_t number = 0;
  Test test{};
  std::uint8_t shift = 0;
  std::uint8_t size = 0;
  bool is_signed = false;  // of a narrow load
  Region region{};
  std::uint32_t exit = 0;
  /// Holds wherever the node may be moved to, since it owes nothing to the branches that lead to it.
  Range range{};
  BlockId block = no_block;

  [[nodiscard]] bool is(Op wanted) const { return op == wanted; }
  [[nodiscard]] bool has_effect() const { return op >= Op::store; }
  [[nodiscard]] bool is_call() const { return is(Op::invoke) || is(Op::call); }
  /// It is the same throughout a call, and is made anew wherever it is needed.
  [[nodiscard]] bool is_fixed() const { return block == no_block && !is(Op::fuel); }
};

/// A way out of native code. The actions bring the frame and the fuel up to date, and then the handler goes on from the
/// step.
struct Exit {
  engine::Handler handler = nullptr;
  const engine::Step* step = nullptr;
  std::vector<Id> actions;
};

struct Block {
  std::vector<Id> phis;
  std::vector<Id> nodes;
  Id end = 0;
  /// A block with several successors leads to none that has several predecessors.
  std::vector<BlockId> predecessors;
  std::vector<BlockId> successors;
  std::uint32_t loop_depth = 0;
  bool is_loop_header = false;
  /// The code before it should not have to jump over it.
  bool is_aside = false;
  bool is_removed = false;
};

/// A way into native code, with every variable in the frame.
struct Entry {
  BlockId block;
  std::uint32_t step;
};

struct Graph {
  std::vector<Node> nodes{Node{}};
  std::vector<Block> blocks;  // only a back edge leads to an earlier one
  std::vector<std::vector<Id>> choices;
  std::vector<Exit> exits{Exit{}};
  std::vector<Entry> entries;  // the first is where calls begin

  Node& operator[](Id id) { return nodes[id]; }
  const Node& operator[](Id id) const { return nodes[id]; }

  Id add(const Node& node) {
    nodes.push_back(node);
    return static_cast<Id>(nodes.size() - 1);
  }

  void connect(BlockId from, BlockId to) {
    blocks[from].successors.push_back(to);
    blocks[to].predecessors.push_back(from);
  }

  /// Visits what a node other than a phi reads, and what its exit does, with a flag for the latter.
  template <class Visit>
  void for_each_use(const Node& node, Visit visit) const {
    for (const Id input : node.inputs) {
      if (input != 0) visit(input, false);
    }
    for (const Id action : exits[node.exit].actions) {
      for (const Id input : nodes[action].inputs) {
        if (input != 0) visit(input, true);
      }
    }
  }
};

/// What native code has on the processor's stack. No value is kept here across a call of another routine, so all
/// the frames of a run share it.
struct Context {
  static constexpr std::uint32_t slot_count = 480;

  engine::Machine* machine;
  void* stack_pointer;  // during a call of C
  engine::Reference target;
  engine::Reference source;  // of a copy
  std::array<std::uint64_t, slot_count> slots;
};

}  // namespace mote::jit
