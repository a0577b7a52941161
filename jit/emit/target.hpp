// What each processor's back end offers. It sees one node at a time, whose values already have their places.
#pragma once

#include <asmjit/core.h>

#include <map>
#include <memory>

#include "jit/allocate/allocation.hpp"

namespace mote::jit {

using asmjit::Label;

class Target {
 public:
  Target(const Graph& graph, const Allocation& allocation) : graph_(graph), places_(allocation.places) {}
  virtual ~Target() = default;

  virtual asmjit::BaseAssembler& assembler() = 0;

  virtual void move(Place to, Place from) = 0;
  /// Arithmetic, a load, a store, a call of C, or the spending of fuel.
  virtual void perform(const Node& node, Place result) = 0;
  virtual void call(const Node& node, Place result, const Label& own_start) = 0;
  virtual void leave(const Node& node) = 0;

  virtual void jump(const Label& label) = 0;
  /// Applies the test to the node's first two inputs.
  virtual void jump_if(const Node& node, Test test, const Label& label) = 0;
  /// Straight after fuel has been spent.
  virtual void jump_if_fuel(bool is_left, const Label& label) = 0;
  /// The table has the distance from itself to each case, in four bytes.
  virtual void dispatch(const Node& node, const Label& table) = 0;

  /// A handler for the interpreter, which goes on in native code at the label.
  virtual void enter(const Label& label) = 0;
  /// Drops all native calls, and goes on in the handler.
  virtual void exit(engine::Handler handler, const engine::Step* step) = 0;
  /// The code that all entries and exits share. The outermost native call ends in `leaving`.
  virtual void finish(engine::Handler leaving, const engine::Step* any_step) = 0;

  /// The bits of the floats that the code reads. Each needs to be there four times, aligned for that.
  std::map<std::uint32_t, Label> literals;

 protected:
  Label literal(std::int64_t bits) {
    Label& label = literals[static_cast<std::uint32_t>(bits)];
    if (!label.isValid()) label = assembler().newLabel();
    return label;
  }

  static std::int32_t offset_of_slot(std::uint32_t number) {
    return static_cast<std::int32_t>(offsetof(Context, slots) + number * sizeof(std::uint64_t));
  }

  [[nodiscard]] Place input(const Node& node, std::size_t number) const { return places_[node.inputs.at(number)]; }
  [[nodiscard]] bool is_constant(Place place) const {
    return place.kind == Place::fixed && graph_[place.number].is(Op::constant);
  }
  /// Of a fixed place.
  [[nodiscard]] const Node& source(Place place) const { return graph_[place.number]; }
  [[nodiscard]] bool may_be(const Node& node, std::size_t number, std::int32_t value) const {
    return graph_[node.inputs.at(number)].range.contains(value);
  }

 private:
  const Graph& graph_;
  const std::vector<Place>& places_;
};

struct Processor {
  Registers registers;
  bool (*can_round)();
  std::unique_ptr<Target> (*make_target)(asmjit::CodeHolder& code, const Graph& graph, const Allocation& allocation);
};

Processor x86_64();
Processor aarch64();

}  // namespace mote::jit
