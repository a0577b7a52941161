// Makes the nodes of one function. Operations on constants are folded as they are made.
#pragma once

#include <initializer_list>
#include <map>

#include "compiler/ir/module.hpp"

namespace mote::ir {

class Builder {
 public:
  Builder(Module& module, Function& function) : module_(module), function_(function) {}

  [[nodiscard]] Module& module() const { return module_; }
  [[nodiscard]] Function& function() const { return function_; }
  [[nodiscard]] SourceLine source() const { return source_; }
  /// For the nodes that are made from now on.
  void set_source(SourceLine source) { source_ = source; }

  // Locals

  LocalId add_local(ValueType type, mote_type storage = MOTE_VOID);
  LocalId add_memory(std::uint32_t size);
  Code get_local(LocalId local);
  Code set_local(LocalId local, Code value);
  Code address_of(LocalId local);

  // Numbers

  Code constant(ValueType type, std::int32_t bits);
  Code integer(std::int32_t value) { return constant(int_type, value); }
  Code unary(Opcode opcode, Code value);
  Code binary(Opcode opcode, Code left, Code right);
  Code convert(Code number, ValueType type);
  /// The int that an element of this type gives back after the value was stored in it.
  Code narrow(Code value, mote_type element);
  /// 1 if the number differs from zero, else 0.
  Code truth(Code number);
  Code negation(Code number);

  // Memory

  Code global(std::uint32_t index);
  Code bytes(const std::string& constant);
  Code field(Code reference, std::uint32_t offset, std::uint32_t size);
  /// `opcode` is element, element_or_empty or slice.
  Code index(Opcode opcode, Code reference, Code position, std::uint32_t stride);
  Code get(Code reference, mote_type element, bool is_lenient = false);
  Code put(Code reference, mote_type element, Code value);
  /// An instruction without a result.
  Code perform(Opcode opcode, std::initializer_list<Code> operands, std::uint32_t immediate = 0);

  // Control

  /// `opcode` is call, call_indirect or call_builtin.
  Code call(Opcode opcode, std::uint32_t target, ValueType result, std::span<const Code> arguments);
  Code nothing() { return sequence({}); }
  Code discard(Code value);
  Code sequence(std::span<const Code> steps);
  Code sequence(std::initializer_list<Code> steps) { return sequence(std::span(steps)); }
  Code choice(Code condition, Code then, Code otherwise);
  Code when(Code condition, Code then) { return choice(condition, then, nothing()); }

  /// The first of `count` new labels.
  Label add_labels(std::size_t count = 1);
  Code jump(Label label);
  Code ladder(Label first, std::span<const Code> rungs);
  Code block(Label end, Code body) { return ladder(end, {&body, 1}); }
  /// Runs the body, and again for as long as the condition holds after it.
  Code repeat(Code body, Code condition);
  /// Jumps by the value of a selector without effects.
  Code dispatch(Code selector, const std::map<std::int32_t, Label>& cases, Label otherwise);

  /// The same node with other operands.
  Code rebuild(const Node& node, std::span<const Code> operands);

 private:
  using Cases = std::span<const std::pair<std::int32_t, Label>>;

  Code make(Node node, std::initializer_list<Code> operands = {});
  Code search(Code selector, Cases cases, Label otherwise);

  Module& module_;
  Function& function_;
  SourceLine source_;
};

}  // namespace mote::ir
