// The bytecode's stack while a function is being lowered. Pushing a variable emits nothing: the entry names the
// variable, and gets a copy only if the variable is about to change while the entry is still there.
#pragma once

#include <vector>

#include "kernel/engine/span.hpp"

namespace mote::engine {

struct Value {
  char letter = 'i';
  Operand operand;  // of a number
  Span span;        // of a reference

  static Value in(Operand operand, char letter) {
    return letter == 'r' ? Value{letter, {}, Span::through(operand)} : Value{letter, operand, {}};
  }
  static Value of(const Span& span) { return {'r', {}, span}; }
};

class ValueStack {
 public:
  explicit ValueStack(Builder& builder) : builder_(builder) {}

  [[nodiscard]] std::size_t size() const { return values_.size(); }
  void push(const Value& value) { values_.push_back(value); }
  void cut_to(std::size_t size) { values_.resize(size); }

  Value pop() {
    const Value top = values_.back();
    values_.pop_back();
    return top;
  }

  /// The deepest first.
  std::vector<Value> pop(std::size_t count) {
    std::vector<Value> top(values_.end() - static_cast<std::ptrdiff_t>(count), values_.end());
    values_.resize(values_.size() - count);
    return top;
  }

  // Each of these concerns the entries from `floor` up.

  void before_memory_changes(std::size_t floor) {
    detach(floor, [](Operand operand) { return operand.is_memory(); });
  }
  void before_local_changes(std::size_t floor, Operand local) {
    detach(floor, [&](Operand operand) { return operand == local; });
  }
  /// A copy that is made inside a block would be missed by the paths around it.
  void before_block(std::size_t floor) {
    detach(floor, [](Operand operand) { return operand.is_memory() || operand.is(Operand::Kind::local); });
  }

 private:
  template <class Predicate>
  void detach(std::size_t floor, Predicate is_threatened) {
    for (std::size_t index = floor; index < values_.size(); ++index) {
      Value& value = values_[index];
      if (is_threatened(value.operand)) value.operand = builder_.snapshot(value.operand, value.letter);
      if (is_threatened(value.span.index)) value.span.index = builder_.snapshot(value.span.index, 'i');
      if (is_threatened(value.span.reference)) value.span.reference = builder_.snapshot(value.span.reference, 'r');
    }
  }

  Builder& builder_;
  std::vector<Value> values_;
};

}  // namespace mote::engine
