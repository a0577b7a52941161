// Arithmetic as nodes, in the cheapest form that the ranges of its operands allow.
#pragma once

#include "jit/lift/builder.hpp"
#include "kernel/bytecode/opcodes.hpp"

namespace mote::jit {

struct Condition {
  Test test;
  Value left;
  Value right;

  /// For a comparison, or for `bit_and`.
  static Condition of(Opcode opcode, Value left, Value right);

  [[nodiscard]] Condition negated() const { return {test.negated(), left, right}; }
  [[nodiscard]] Node node(Op op) const { return {.op = op, .inputs = {left.id, right.id}, .test = test}; }
};

class Arithmetic {
 public:
  explicit Arithmetic(Builder& builder) : builder_(builder) {}

  /// Of ints or of floats. An integer divisor must have been checked.
  Value binary(Op op, Value left, Value right);
  Value binary(Op op, Value left, std::int32_t right) { return binary(op, left, builder_.constant(right)); }
  Value unary(Op op, Value value);

  /// Its outcome, if that is always the same.
  [[nodiscard]] std::optional<bool> decide(const Condition& condition) const;
  /// Tests what a comparison or a mask was made from, in the place of its result.
  [[nodiscard]] Condition simplified(Condition condition) const;
  Value compare(const Condition& condition);

  /// pointer + index * stride + offset, for an index that has been checked.
  Address address(Id pointer, Value index, std::uint32_t stride, std::int64_t offset, const Region& region);

 private:
  Value plain(Op op, Value left, Value right);
  std::optional<Value> by_constant(Op op, Value left, std::int32_t right);
  Value quotient(Value dividend, std::int32_t divisor);
  void add_index(Address& address, Value index, std::uint32_t stride);
  void unfold_base(Address& address);

  Builder& builder_;
};

}  // namespace mote::jit
