// Appends operations to a draft, and fuses each with the ones that computed its operands.
#pragma once

#include <optional>
#include <vector>

#include "kernel/engine/operation.hpp"

namespace mote::engine {

class Builder {
 public:
  /// Without `fuses`, every operation is appended as it is given.
  Builder(Draft& draft, bool fuses) : draft_(draft), fuses_(fuses) {}

  void set_origin(std::uint32_t origin) { origin_ = origin; }

  Operand temporary(char letter);
  /// A temporary that holds what the operand holds now.
  Operand snapshot(Operand operand, char letter);
  Operand in_frame(Operand operand, char letter) { return operand.in_frame() ? operand : snapshot(operand, letter); }

  /// Appends the operation as it is.
  void add(Operation operation);
  /// Appends it with a new temporary of its letter for the result.
  Operand compute(Operation operation);

  Operand unary(Opcode opcode, Operand value);
  Operand binary(Opcode opcode, Operand left, Operand right);
  void assign(Operand target, Operand value, char letter);
  /// A load or a store, whose index is `right`.
  Operand access(Operation operation);

  Label new_label() { return draft_.label_count++; }
  void place(Label label);
  /// Places the end of a block whose result is `value`. Each way there has ended by assigning to it.
  void place(Label label, Operand value);
  void jump(Label label, std::int32_t cost);
  void branch(Operand condition, bool when, Label label, std::int32_t cost);
  void jump_table(Operand index, std::vector<Label> labels);

 private:
  /// The operation that defines a temporary, if it is close by on the same straight path.
  Operation* definition(Operand operand);
  /// Whether the inputs of such an operation still hold what they held, so that its user can do its work instead.
  [[nodiscard]] bool undisturbed(const Operation& source) const;
  /// The definition, if it is undisturbed, binary and unable to fault.
  Operation* absorbable(Operand operand);
  static Operation absorb(Operation* operation);

  std::optional<Operand> chain(Opcode opcode, Operand left, Operand right);
  bool redirect(Operand target, Operand value);
  bool redirect_block_result(Operand target, Operand value);
  void fuse_index(Operation& operation);
  void fuse_condition(Operation& branch);
  void fuse_count(Operation& branch);

  Draft& draft_;
  bool fuses_;
  std::uint32_t origin_ = 0;
  std::size_t path_start_ = 0;                           // the first operation after the latest label or branch
  std::vector<std::vector<std::uint32_t>> definitions_;  // of each temporary; a block's result has several
  Operand block_result_;                                 // of the block that has just ended
};

}  // namespace mote::engine
