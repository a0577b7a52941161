// The typed IR that every language is translated to. Code is a tree of immutable nodes, evaluated strictly from left to
// right. A node may stand in several places, and is then evaluated at each.
#pragma once

#include <cstdint>
#include <deque>
#include <memory_resource>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <vector>

#include "kernel/bytecode/image.hpp"

namespace mote::ir {

struct Node;
using Code = const Node*;
using Label = std::uint32_t;
using LocalId = std::uint32_t;

struct Node {
  enum class Kind : std::uint8_t {
    instruction,  // the operands, then `opcode` with the immediates `first` and `second`
    address,      // a reference to local `first`
    sequence,     // its value is that of the last operand; the others have none
    choice,       // operand 1 if operand 0 is not zero, else operand 2
    ladder,       // a sequence without a value, in which label `first + n` stands after operand n
    loop,         // its one operand, with label `first` before it
    jump,         // to label `first`, of a ladder or a loop around it
    table,        // to the label that the function's table `first` has for the operand
  };

  Kind kind = Kind::instruction;
  Opcode opcode = Opcode::end;
  /// It or an operand writes, calls or jumps. A node without effects can still fault.
  bool has_effects = false;
  ValueType type;
  std::uint32_t first = 0;
  std::uint32_t second = 0;
  SourceLine source;
  std::span<const Code> operands;

  [[nodiscard]] bool is(Kind wanted) const { return kind == wanted; }
  [[nodiscard]] bool is(Opcode wanted) const { return opcode == wanted; }
  [[nodiscard]] bool is_nothing() const { return is(Kind::sequence) && operands.empty(); }
  /// A float as its bits.
  [[nodiscard]] std::optional<std::int32_t> constant() const {
    if (!is(Opcode::int_constant) && !is(Opcode::float_constant)) return std::nullopt;
    return static_cast<std::int32_t>(first);
  }
};

/// A number, a reference, or a piece of memory that lasts for one call. Each starts as zero.
struct Local {
  ValueType type;                 // void for memory
  std::uint32_t size = 0;         // of the memory
  mote_type storage = MOTE_VOID;  // how a number is laid out, should its address be taken
  bool is_addressed = false;
};

struct Function {
  std::string name;
  bool is_exported = false;
  FunctionType type;
  SourceLine source;
  std::vector<Local> locals;  // the parameters come first
  Code body = nullptr;        // running off its end returns zero
  Label label_count = 0;
  std::vector<std::vector<Label>> tables;  // the last label of each is the default
};

/// The program is beyond what the IR or the file format holds.
struct TooLarge : std::runtime_error {
  TooLarge(const std::string& message, SourceLine at) : std::runtime_error(message), source(at) {}
  SourceLine source;
};

class Module {
 public:
  static constexpr std::size_t most_nodes = 6'000'000;

  /// All but the functions. Of its imports, the emitter keeps those that are called.
  Image image;
  std::deque<Function> functions;

  /// Copies the node, and the list of its operands.
  Code add(const Node& node);
  /// Counts other work against the limit on nodes, so that no source keeps a compiler busy for long.
  void charge(std::size_t nodes, SourceLine source);

  /// The offset of these bytes among the constants.
  std::uint32_t intern(const std::string& bytes);
  std::uint32_t import(const Import& import);

 private:
  std::pmr::monotonic_buffer_resource arena_;
  std::size_t nodes_ = 0;
  std::unordered_map<std::string, std::uint32_t> constants_;
  std::unordered_map<std::string, std::uint32_t> imports_;
};

}  // namespace mote::ir
