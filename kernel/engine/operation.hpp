// Three-address code: the form that a function has between stack bytecode and steps.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "kernel/bytecode/image.hpp"
#include "kernel/engine/machine.hpp"
#include "kernel/engine/routine.hpp"

namespace mote::engine {

struct Operand {
  enum class Kind : std::uint8_t {
    none,
    constant,
    local,      // a place in the frame that no reference can reach
    temporary,  // by number; used once, and becomes a local in `allocate_frame`
    argument,   // a place in the next call's frame; likewise
    frame,      // four bytes of the frame that references can reach
    global,
  };

  Kind kind = Kind::none;
  /// The letter of the accumulator that holds a copy of this operand at that point, or 0.
  char accumulator = 0;
  std::int32_t value = 0;

  static Operand of(Kind kind, std::int32_t value) { return {kind, 0, value}; }
  static Operand constant(std::int32_t value) { return of(Kind::constant, value); }

  [[nodiscard]] bool is(Kind wanted) const { return kind == wanted; }
  [[nodiscard]] bool is_memory() const { return kind >= Kind::frame; }
  [[nodiscard]] bool in_frame() const { return kind >= Kind::local && kind <= Kind::frame; }
  bool operator==(const Operand& other) const { return kind == other.kind && value == other.value; }
};

/// How an operation finds the memory that it works on.
struct Access {
  enum class Base : std::uint8_t { global, frame, reference };

  Base base = Base::global;
  mote_type type = MOTE_VOID;
  bool is_lenient = false;
  bool is_read_only = false;
  std::int32_t offset = 0;
  /// The number of elements; or, through a reference, the bytes that must exist from the indexed element on.
  std::uint32_t limit = 0;
  std::uint32_t stride = 0;
  std::uint32_t size = 0;
  /// The index is `index + bias`, or with a column `index * row_length + column`.
  std::int32_t bias = 0;
  std::int32_t row_length = 0;

  /// The elements are plain numbers, one after another. Those of 16 bits are too rare for handlers of their own.
  [[nodiscard]] bool is_dense() const {
    return stride == mote_type_size(type) && stride != sizeof(std::int16_t) && (base != Base::reference || offset == 0);
  }
};

using Label = std::uint32_t;

struct Operation {
  enum class Kind : std::uint8_t {
    nothing,
    label,
    move,           // result = left
    unary,          // result = opcode left
    binary,         // result = left opcode right
    chain,          // result = (left opcode right) then third; with `flag`, third then (left opcode right)
    load,           // result = access[right, third]
    store,          // access[right, third] = left
    locate,         // result = a reference to access[right], whose base is fixed
    element,        // result = base[right]
    field,          // result = part of base
    slice,          // result = base + right
    copy,           // base = left, both references
    clear,          // base = zeros; without a base, the part of the frame that `access` gives
    announce,       // global `target`
    jump,           // to `target`
    branch,         // to `target` if (left opcode right) == flag
    count,          // result = left + third, which is the same local; then to `target` if result opcode right
    jump_table,     // to the label that table `target` has for left + access.bias
    leave,          // with left
    call,           // result = function `target`
    call_indirect,  // result = entry `left` of table `target`
    call_builtin,   // result = builtin site `target`
  };

  Kind kind = Kind::nothing;
  Opcode opcode = Opcode::end;
  Opcode then = Opcode::end;
  bool flag = false;
  char letter = 'v';  // the type of the result, or of what `leave` returns
  Operand result;
  Operand left;
  Operand right;
  Operand third;
  Operand base;
  Access access;
  std::uint32_t target = 0;
  /// The fuel that a jump or a branch spends when taken. Exactly the back edges have some.
  std::int32_t cost = 0;
  std::uint32_t origin = 0;

  [[nodiscard]] bool is(Kind wanted) const { return kind == wanted; }
  [[nodiscard]] bool is_call() const { return kind >= Kind::call; }
  [[nodiscard]] bool has_label() const { return kind >= Kind::jump && kind <= Kind::count; }
  [[nodiscard]] bool ends_flow() const { return is(Kind::jump) || is(Kind::jump_table) || is(Kind::leave); }
  [[nodiscard]] bool may_write_memory() const {
    return result.is_memory() || is(Kind::store) || (kind >= Kind::copy && kind <= Kind::announce) || is_call();
  }
  std::array<Operand*, 4> inputs() { return {&left, &right, &third, &base}; }
};

/// A function while it is being lowered.
struct Draft {
  std::vector<Operation> operations;
  std::vector<char> temporaries;  // the letter of each
  std::uint32_t label_count = 0;
  std::vector<std::vector<Label>> jump_tables;  // the last label of each is the default
  /// For each builtin site of the routine, the operand that each of its patches reads.
  std::vector<std::vector<Operand>> patch_operands;
  FrameLayout layout;
  std::uint32_t argument_size = 0;  // the largest of the frames that it starts
};

}  // namespace mote::engine
