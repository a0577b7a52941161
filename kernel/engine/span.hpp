// References while a function is being lowered. Most never exist at run time: the steps from a variable through its
// elements and fields add up here, and become the address of one load or store.
#pragma once

#include "kernel/engine/builder.hpp"

namespace mote::engine {

struct Span {
  /// Base, offset, size and, with an index, stride and limit. Through a reference, a size of 0 stands for all of it.
  Access access;
  Operand reference;
  Operand index;

  static Span fixed(Access::Base base, std::int32_t offset, std::uint32_t size, bool is_read_only = false);
  static Span through(Operand reference);

  /// Its place and size are known now.
  [[nodiscard]] bool is_fixed() const {
    return access.base != Access::Base::reference && index.is(Operand::Kind::none);
  }
};

class SpanBuilder {
 public:
  explicit SpanBuilder(Builder& builder) : builder_(builder) {}

  static Span field(Span span, std::uint32_t offset, std::uint32_t size);
  Span element(Span span, Operand index, std::uint32_t stride, bool is_lenient);
  Span slice(const Span& span, Operand index, std::uint32_t stride);

  /// The span as a memory operand, if it is a whole number of this type at a known place; else an operand of no kind.
  static Operand cell(const Span& span, mote_type type);
  Operand get(const Span& span, mote_type type, bool is_lenient);
  void put(const Span& span, mote_type type, Operand value);

  /// Makes the reference exist at run time.
  Operand materialise(const Span& span);

 private:
  static Operation addressing(const Span& span, mote_type type);

  Builder& builder_;
};

}  // namespace mote::engine
