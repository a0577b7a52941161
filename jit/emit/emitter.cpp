#include "jit/emit/emitter.hpp"

#include "jit/emit/executable.hpp"
#include "jit/emit/target.hpp"
#include "jit/unsupported.hpp"

namespace mote::jit {
namespace {

constexpr std::uint32_t loop_alignment = 32;
constexpr std::uint32_t literal_copies = 4;

struct Move {
  Place to;
  Place from;
};

/// asmjit refuses what it cannot encode, such as a branch that is too far.
class Refusals final : public asmjit::ErrorHandler {
 public:
  void handleError(asmjit::Error /*error*/, const char* /*message*/, asmjit::BaseEmitter* /*origin*/) override {
    throw Unsupported();
  }
};

class Emitter {
 public:
  Emitter(const Graph& graph, const Allocation& allocation, Target& target)
      : graph_(graph), allocation_(allocation), target_(target), exit_labels_(graph.exits.size()) {}

  /// Returns the label of each entry's handler.
  std::vector<Label> run(engine::Handler leaving, const engine::Step* any_step) {
    const std::vector<BlockId> order = lay_out();
    for (std::size_t index = 0; index < order.size(); ++index)
      emit_block(order[index], index + 1 < order.size() ? order[index + 1] : no_block);
    for (std::uint32_t exit = 0; exit < exit_labels_.size(); ++exit) {
      if (!exit_labels_[exit].isValid()) continue;
      assembler_.bind(exit_labels_[exit]);
      emit_exit(exit);
    }
    std::vector<Label> handlers;
    for (const Entry& entry : graph_.entries) {
      assembler_.bind(handlers.emplace_back(assembler_.newLabel()));
      target_.enter(labels_[entry.block]);
    }
    target_.finish(leaving, any_step);
    emit_data();
    return handlers;
  }

 private:
  /// The moves that the phis of its successor ask of a block that ends in a jump.
  void collect_moves() {
    moves_.resize(graph_.blocks.size());
    for (const Block& block : graph_.blocks) {
      for (const Id phi : block.phis) {
        for (std::size_t way = 0; way < block.predecessors.size(); ++way) {
          const Move move{allocation_.places[phi], allocation_.places[graph_.choices[graph_[phi].number][way]]};
          if (move.to != move.from) moves_[block.predecessors[way]].push_back(move);
        }
      }
    }
  }

  /// A block that only jumps is left out, and whatever leads to it goes to its destination.
  std::vector<BlockId> lay_out() {
    collect_moves();
    destinations_.resize(graph_.blocks.size());
    for (auto number = static_cast<BlockId>(graph_.blocks.size()); number-- > 0;) {
      const Block& block = graph_.blocks[number];
      const bool is_empty = block.nodes.empty() && moves_[number].empty() && graph_[block.end].is(Op::jump) &&
                            block.successors[0] > number && !block.predecessors.empty() && !block.is_loop_header;
      destinations_[number] = is_empty ? destinations_[block.successors[0]] : number;
    }
    std::vector<BlockId> order;
    labels_.resize(graph_.blocks.size());
    for (const bool is_aside : {false, true}) {
      for (BlockId number = 0; number < graph_.blocks.size(); ++number) {
        const Block& block = graph_.blocks[number];
        if (block.is_removed || block.is_aside != is_aside || destinations_[number] != number) continue;
        order.push_back(number);
        labels_[number] = assembler_.newLabel();
      }
    }
    return order;
  }

  const Label& exit_label(std::uint32_t exit) {
    if (!exit_labels_[exit].isValid()) exit_labels_[exit] = assembler_.newLabel();
    return exit_labels_[exit];
  }

  void emit_exit(std::uint32_t number) {
    const Exit& exit = graph_.exits[number];
    for (const Id action : exit.actions) target_.perform(graph_[action], {});
    target_.exit(exit.handler, exit.step);
  }

  void emit_block(BlockId number, BlockId next) {
    const Block& block = graph_.blocks[number];
    if (block.is_loop_header) assembler_.align(asmjit::AlignMode::kCode, loop_alignment);
    assembler_.bind(labels_[number]);
    const Node& end = graph_[block.end];
    for (const Id id : block.nodes) {
      const Node& node = graph_[id];
      emit_node(id);
      if (!node.is(Op::spend) || node.exit == 0) continue;
      // The test of the fuel can close a loop.
      if (id == block.nodes.back() && end.is(Op::jump) && moves_[number].empty()) {
        target_.jump_if_fuel(true, labels_[destinations_[block.successors[0]]]);
        return target_.jump(exit_label(node.exit));
      }
      target_.jump_if_fuel(false, exit_label(node.exit));
    }
    emit_moves(moves_[number]);
    emit_end(block, next);
  }

  void emit_node(Id id) {
    const Node& node = graph_[id];
    const Place result = allocation_.places[id];
    if (node.is(Op::guard)) return target_.jump_if(node, node.test.negated(), exit_label(node.exit));
    if (node.is(Op::call)) return target_.call(node, result, labels_[graph_.entries.front().block]);
    if (!node.is(Op::invoke)) return target_.perform(node, result);
    const std::vector<Place>& saved = allocation_.saved.at(id);
    const auto slot_for = [&](const Place& place) {
      return Place{Place::in_slot, place.type, first_spare_slot + static_cast<std::uint32_t>(&place - saved.data())};
    };
    for (const Place& place : saved) target_.move(slot_for(place), place);
    target_.perform(node, result);
    for (const Place& place : saved) target_.move(place, slot_for(place));
  }

  /// As if all at once.
  void emit_moves(std::vector<Move>& moves) {
    while (!moves.empty()) {
      const auto ready = std::ranges::find_if(
          moves, [&](const Move& move) { return std::ranges::find(moves, move.to, &Move::from) == moves.end(); });
      if (ready != moves.end()) {
        target_.move(ready->to, ready->from);
        moves.erase(ready);
        continue;
      }
      // Only cycles remain.
      const Place parked = moves.front().from;
      const Place spare{Place::in_slot, parked.type, first_spare_slot};
      target_.move(spare, parked);
      moves.front().from = spare;
    }
  }

  void emit_end(const Block& block, BlockId next) {
    const Node& end = graph_[block.end];
    if (end.is(Op::leave)) return target_.leave(end);
    if (end.is(Op::exit)) return emit_exit(end.exit);
    if (end.is(Op::dispatch)) return target_.dispatch(end, tables_.emplace_back(assembler_.newLabel(), &block).first);
    BlockId onward = destinations_[block.successors.back()];
    if (end.is(Op::branch)) {
      BlockId taken = destinations_[block.successors.front()];
      const bool is_inverted = taken == next;
      if (is_inverted) std::swap(taken, onward);
      target_.jump_if(end, is_inverted ? end.test.negated() : end.test, labels_[taken]);
    }
    if (onward != next) target_.jump(labels_[onward]);
  }

  void emit_data() {
    assembler_.align(asmjit::AlignMode::kData, literal_copies * sizeof(float));
    for (const auto& [bits, label] : target_.literals) {
      assembler_.bind(label);
      assembler_.embedUInt32(bits, literal_copies);
    }
    const asmjit::CodeHolder& code = *assembler_.code();
    for (const auto& [table, block] : tables_) {
      assembler_.bind(table);
      for (const Id choice : graph_.choices[graph_[block->end].number]) {
        const Label& label = labels_[destinations_[block->successors[choice]]];
        assembler_.embedInt32(static_cast<std::int32_t>(code.labelOffset(label) - code.labelOffset(table)));
      }
    }
  }

  const Graph& graph_;
  const Allocation& allocation_;
  Target& target_;
  asmjit::BaseAssembler& assembler_ = target_.assembler();
  std::vector<std::vector<Move>> moves_;
  std::vector<BlockId> destinations_;
  std::vector<Label> labels_;
  std::vector<Label> exit_labels_;
  std::vector<std::pair<Label, const Block*>> tables_;
};

}  // namespace

NativeCode emit(const Graph& graph, const Processor& processor, engine::Handler leaving, const engine::Step* any_step) {
  const Allocation allocation = allocate(graph, processor.registers);
  Refusals refusals;
  asmjit::CodeHolder code;
  code.init(asmjit::Environment::host());
  code.setErrorHandler(&refusals);
  const std::unique_ptr<Target> target = processor.make_target(code, graph, allocation);
  const std::vector<Label> handlers = Emitter(graph, allocation, *target).run(leaving, any_step);

  // The code holds no address of its own, so it can be copied as it is.
  const asmjit::CodeBuffer& buffer = code.textSection()->buffer();
  std::optional<Mapping> pages = make_executable({buffer.data(), buffer.size()});
  if (!pages || code.hasUnresolvedLinks()) throw Unsupported();
  NativeCode result{std::move(*pages)};
  result.start = result.pages.data();
  for (const Label& label : handlers)
    result.handlers.push_back(reinterpret_cast<engine::Handler>(result.pages.data() + code.labelOffset(label)));
  return result;
}

}  // namespace mote::jit
