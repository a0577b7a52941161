#include "kernel/engine/registers.hpp"

#include <optional>

namespace mote::engine {
namespace {

using Kind = Operation::Kind;
using Where = Operand::Kind;

template <class Visit>
void for_each_input(Draft& draft, Operation& operation, Visit visit) {
  for (Operand* input : operation.inputs()) visit(*input);
  if (!operation.is(Kind::call_builtin)) return;
  for (Operand& input : draft.patch_operands[operation.target]) visit(input);
}

/// A temporary is live from its first mention to its last: control flow is nested, and none lives around a back edge
/// unless it spans the whole loop.
class TemporaryPlaces {
 public:
  explicit TemporaryPlaces(Draft& draft)
      : draft_(draft), mentions_(draft.temporaries.size()), places_(draft.temporaries.size()) {}

  void count(const Operand& operand) {
    if (operand.is(Where::temporary)) ++mentions_[operand.value];
  }

  void assign(Operand& operand) {
    if (!operand.is(Where::temporary)) return;
    const bool is_reference = draft_.temporaries[operand.value] == 'r';
    std::vector<std::int32_t>& unused = is_reference ? unused_references_ : unused_numbers_;
    std::int32_t& place = places_[operand.value];
    if (place == 0) {
      if (unused.empty()) unused.push_back(draft_.layout.add(is_reference ? reference_type : int_type));
      place = unused.back();
      unused.pop_back();
    }
    if (--mentions_[operand.value] == 0) unused.push_back(place);
    operand = Operand::of(Where::local, place);
  }

 private:
  Draft& draft_;
  std::vector<std::uint32_t> mentions_;  // that are still to come
  std::vector<std::int32_t> places_;
  std::vector<std::int32_t> unused_numbers_;
  std::vector<std::int32_t> unused_references_;
};

/// The operands that the two accumulators hold copies of.
struct Accumulators {
  Operand integer;
  Operand real;

  template <class Predicate>
  void forget(Predicate is_stale) {
    if (is_stale(integer)) integer = {};
    if (is_stale(real)) real = {};
  }

  void meet(const Accumulators& other) {
    if (integer != other.integer) integer = {};
    if (real != other.real) real = {};
  }

  void mark(Operand& input) const {
    if (input.is(Where::none)) return;
    if (input == integer) input.accumulator = 'i';
    if (input == real) input.accumulator = 'f';
  }

  void follow(const Operation& operation) {
    if (operation.is_call() || operation.letter == 'r') *this = {};
    if (operation.may_write_memory()) forget([](Operand held) { return held.is_memory(); });
    if (operation.result.is(Where::none)) return;
    forget([&](Operand held) { return held == operation.result; });
    if (operation.letter == 'i') integer = operation.result;
    if (operation.letter == 'f') real = operation.result;
  }
};

}  // namespace

void allocate_frame(Draft& draft) {
  TemporaryPlaces places(draft);
  for (Operation& operation : draft.operations) {
    for_each_input(draft, operation, [&](const Operand& input) { places.count(input); });
    places.count(operation.result);
  }
  for (Operation& operation : draft.operations) {
    for_each_input(draft, operation, [&](Operand& input) { places.assign(input); });
    places.assign(operation.result);
  }
  for (Operation& operation : draft.operations) {
    if (!operation.result.is(Where::argument)) continue;
    operation.result =
        Operand::of(Where::local, static_cast<std::int32_t>(draft.layout.size()) + operation.result.value);
  }
}

void use_accumulators(Draft& draft) {
  // Nothing is known at the top of a loop, where a task may also have been preempted.
  std::vector<std::optional<Accumulators>> at_label(draft.label_count);
  for (const Operation& operation : draft.operations) {
    if (operation.cost > 0) at_label[operation.target] = Accumulators{};
  }

  Accumulators current;
  bool falls_through = true;
  const auto arrive = [&](Label label) {
    if (!at_label[label]) at_label[label] = current;
    at_label[label]->meet(current);
  };
  for (Operation& operation : draft.operations) {
    if (operation.is(Kind::label)) {
      if (falls_through) arrive(operation.target);
      current = at_label[operation.target].value_or(Accumulators{});
    }
    for (Operand* input : operation.inputs()) current.mark(*input);
    current.follow(operation);
    if (operation.has_label()) arrive(operation.target);
    if (operation.is(Kind::jump_table)) {
      for (const Label label : draft.jump_tables[operation.target]) arrive(label);
    }
    falls_through = !operation.ends_flow();
  }
}

}  // namespace mote::engine
