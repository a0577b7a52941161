// One pass over a routine's steps, in their order. Whatever is not the common case of a step, such as a fault, becomes
// an exit to the interpreter's own handler of that step.
#pragma once

#include <map>

#include "jit/lift/guess.hpp"
#include "jit/lift/lift.hpp"
#include "jit/lift/variables.hpp"

namespace mote::jit {

/// What the passes over a routine assume of one loop, and hand on to each other.
struct Assumptions {
  Writes writes;
  std::map<std::size_t, Guess> guesses;  // by variable
};

class Lifter {
 public:
  Lifter(const Plan& plan, const LiftOptions& options, std::vector<Assumptions>& assumptions);

  Graph run() &&;

 private:
  struct Reference {
    Value data;
    Value size;
    Value writable;
  };

  /// How every variable is at the top of a loop.
  struct Header {
    BlockId block = no_block;
    std::vector<Binding> bindings;
  };

  /// A variable that goes up by one in each round of the current simple loop.
  struct Counter {
    Id current;
    Value first;
    Value last;  // or the loop ends earlier
  };

  // lifter.cpp
  BlockId new_block(std::uint32_t loop_depth);
  void end_block(Node node);
  void arrive();
  void lift_step(const Operation& step);
  Value read(Operand operand, Type type = Type::integer);
  void write(const Operation& step, Value value);
  Value calculate(Opcode opcode, Value left, Value right);
  std::uint32_t add_exit(engine::Handler handler, std::uint32_t step, bool refunds = true);
  std::uint32_t exit_here();
  void guard(const Condition& condition, std::uint32_t exit);
  /// Exits unless the condition holds. True if that is settled before the current simple loop begins.
  bool require(const Condition& condition);
  void afford(Value cost);
  [[nodiscard]] std::uint32_t look_ahead(std::uint32_t target) const;
  void go_to(std::uint32_t target, std::int32_t cost);
  void branch(const Condition& condition, std::uint32_t target, std::int32_t cost);
  void lift_table(const Operation& step);

  // loops.cpp
  void enter_loop(std::uint32_t number);
  [[nodiscard]] VariableSet choose_carried(std::uint32_t number, bool is_simple) const;
  std::vector<Id> settle_variables(std::uint32_t number, const VariableSet& carried);
  std::vector<Id> add_entry(const VariableSet& carried, std::uint32_t exit);
  void check_on_entry(const Cell& cell, Value expected, std::uint32_t exit);
  void begin_hoisting(std::uint32_t number, BlockId preheader);
  void find_counter(const Loop& loop, const std::vector<Binding>& before);
  void go_back(std::uint32_t number);
  void note(std::uint32_t exit, const Callee*& cell, Id callee);
  [[nodiscard]] bool may_speculate() const;
  std::optional<Value> with_counter(Id expression, Value counter, int depth);
  bool check_before_loop(Value index, Value count);

  // unrolling.cpp
  void begin_repetition(const Repetition& repetition);
  /// At the closing step of an unrolled loop. Returns the step to lift next.
  std::uint32_t repeat();
  /// For a way to that step, or out of the routine's code.
  std::optional<Node> refund(std::optional<std::uint32_t> target = std::nullopt);

  // accesses.cpp
  Reference read_reference(Operand operand);
  void write_reference(Operand operand, const Reference& reference);
  Reference fixed_reference(const engine::Access& access, Op base);
  [[nodiscard]] Region region_of(const Reference& reference) const;
  bool check_index(Value& index, Value count);
  void store(const Address& address, Element element, Value value);
  void lift_access(const Operation& step);
  void lift_reference(const Operation& step);
  void lift_copy(const Operation& step);
  bool copy_inline(const Reference& target, const std::optional<Reference>& source);

  // calls.cpp
  Value load_from(Id base, std::size_t offset, Element element = {});
  void store_at(Id base, std::size_t offset, Value value);
  Id machine();
  Value invoke(const void* function, Id argument);
  Id find_callee(const Operation& step);
  void lift_call(const Operation& step);
  std::optional<Value> lift_primitive(const Operation& step);
  void pass_arguments(const Operation& step);
  void lift_builtin(const Operation& step);

  const Plan& plan_;
  const Flow& flow_ = plan_.flow;
  const LiftOptions& options_;
  std::vector<Assumptions>& assumptions_;

  Graph graph_;
  Builder builder_{graph_};
  Arithmetic arithmetic_{builder_};
  Variables variables_{plan_, graph_, builder_};

  std::uint32_t index_ = 0;  // of the current step
  std::uint32_t exit_ = 0;   // to it, once one is needed
  std::map<std::uint32_t, std::vector<Arrival>> arrivals_;
  std::vector<Header> headers_;
  std::vector<Repetition> unrolled_;  // that the step is in, each with the rounds after this one

  // Of the current simple loop.
  std::uint32_t simple_loop_ = no_loop;
  std::uint32_t exit_before_loop_ = 0;
  std::uint32_t skippable_until_ = 0;  // a round may not come to the steps before this one
  std::optional<Counter> counter_;
};

}  // namespace mote::jit
