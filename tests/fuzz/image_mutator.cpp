#include "tests/fuzz/image_mutator.hpp"

#include <random>

#include "kernel/base/bytes.hpp"
#include "kernel/bytecode/verifier.hpp"

namespace mote::fuzz {
namespace {

using enum Opcode;

constexpr int attempts = 6;
constexpr int deepest_code = 4;
constexpr std::array<std::uint32_t, 12> edges{0, 1, 2, 3, 4, 8, 31, 255, 1 << 28, INT32_MAX, 1U << 31, UINT32_MAX};

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  std::uint32_t below(std::size_t count) { return count > 0 ? static_cast<std::uint32_t>(engine_() % count) : 0; }
  std::uint32_t number() { return below(2) == 0 ? below(12) : edges[below(edges.size())]; }

 private:
  std::minstd_rand engine_;
};

/// Writes random code that is well typed wherever in the function it is put.
class Writer {
 public:
  Writer(const Image& image, Function& function, Dice& dice) : image_(image), function_(function), dice_(dice) {}

  /// Code that leaves one value of this letter, or none for 'v'.
  void write(char letter, int depth) {
    if (depth == 0) return write_leaf(letter);
    switch (dice_.below(7)) {
      case 0: return write_leaf(letter);
      case 1: return write_block(letter, depth - 1);
      case 2: return write_call(letter, depth - 1);
      case 3:
        // The value waits on the stack while something may change what it came from.
        write(letter, depth - 1);
        return write('v', depth - 1);
      default: return letter == 'v' ? write_statement(depth - 1) : write_operation(letter, depth - 1);
    }
  }

  std::vector<Instruction> code;

 private:
  void add(Opcode opcode, std::uint32_t first = 0, std::uint32_t second = 0) {
    code.push_back({opcode, first, second});
  }

  static ValueType type_of(char letter) {
    if (letter == 'r' || letter == 'v') return letter == 'r' ? reference_type : void_type;
    return letter == 'f' ? float_type : int_type;
  }

  std::uint32_t element_for(char letter) {
    constexpr std::array integers{MOTE_INT, MOTE_INT, MOTE_CHAR, MOTE_INT16, MOTE_UINT16};
    return letter == 'f' ? MOTE_FLOAT : integers[dice_.below(integers.size())];
  }

  std::uint32_t local_for(char letter) {
    for (int attempt = 0; attempt < attempts && function_.local_count() > 0; ++attempt) {
      const std::uint32_t local = dice_.below(function_.local_count());
      if (function_.local_type(local).letter() == letter) return local;
    }
    function_.locals.push_back(type_of(letter));
    return static_cast<std::uint32_t>(function_.local_count() - 1);
  }

  void write_leaf(char letter) {
    if (letter == 'v') return;
    if (dice_.below(2) == 0) return add(local_get, local_for(letter));
    if (letter != 'r') return add(letter == 'f' ? float_constant : int_constant, dice_.number());
    if (!image_.globals.empty() && dice_.below(2) == 0) return add(global, dice_.below(image_.globals.size()));
    const bool is_constant = dice_.below(3) == 0;
    const auto room = static_cast<std::uint32_t>(is_constant ? image_.constants.size() : function_.frame_size);
    const std::uint32_t offset = dice_.below(room / 2);
    add(is_constant ? constant : frame, offset, room - offset);
  }

  void write_operation(char letter, int depth) {
    for (;;) {
      const auto opcode = static_cast<Opcode>(dice_.below(opcode_traits.size()));
      const OpcodeTraits& effect = traits(opcode);
      if ((opcode == get || opcode == get_or_zero) && letter != 'r') {
        write('r', depth);
        return add(opcode, element_for(letter));
      }
      if (effect.pops.empty() || effect.pushes != std::string_view(&letter, 1)) continue;
      for (const char operand : effect.pops) write(operand, depth);
      if (opcode == field) return add(opcode, dice_.below(8), dice_.below(12));
      return add(opcode, letter == 'r' ? 1 + dice_.below(8) : 0);
    }
  }

  void write_statement(int depth) {
    const char letter = "iifr"[dice_.below(4)];
    const std::uint32_t choice = dice_.below(6);
    if (choice < 2) {
      write('r', depth);
      write(letter, depth);
      return letter == 'r' ? add(copy) : add(put, element_for(letter));
    }
    write(letter, depth);
    if (choice > 2) return add(local_set, local_for(letter));
    add(letter == 'r' ? clear : drop);
  }

  void write_call(char letter, int depth) {
    const bool is_builtin = !image_.imports.empty() && dice_.below(2) == 0;
    const std::uint32_t index = dice_.below(is_builtin ? image_.imports.size() : image_.functions.size());
    const FunctionType& type = is_builtin ? image_.imports[index].type : image_.functions[index].type;
    for (const ValueType parameter : type.parameters) write(parameter.letter(), depth / 2);
    add(is_builtin ? call_builtin : call, index);
    if (type.result.letter() == letter) return;
    if (!type.result.is_void()) add(drop);
    write(letter, depth);
  }

  void write_block(char letter, int depth) {
    add(letter == 'v' && dice_.below(2) == 0 ? loop : block, type_of(letter).code());
    blocks_.push_back(letter);
    for (std::uint32_t count = dice_.below(3); count > 0; --count) {
      write('v', depth);
      if (const std::uint32_t target = dice_.below(blocks_.size()); letter_at(target) == 'v' && dice_.below(2) == 0) {
        write('i', depth);
        add(dice_.below(2) == 0 ? branch_if : branch_unless, target);
      }
    }
    write_way_out(letter, depth);
    blocks_.pop_back();
    add(end);
  }

  void write_way_out(char letter, int depth) {
    const std::uint32_t target = dice_.below(blocks_.size());
    const std::uint32_t choice = dice_.below(8);
    if (choice == 0) {
      write(function_.type.result.letter(), depth);
      add(leave);
    } else if (choice == 1 && letter == 'v' && letter_at(target) == 'v') {
      write('i', depth);
      add(branch_table, static_cast<std::uint32_t>(function_.branch_tables.size()));
      function_.branch_tables.push_back({target, 0, dice_.below(2) * target});
    } else if (choice < 4) {
      write(letter_at(target), depth);
      add(branch, target);
    } else {
      write(letter, depth);
    }
  }

  [[nodiscard]] char letter_at(std::uint32_t depth) const { return blocks_[blocks_.size() - 1 - depth]; }

  const Image& image_;
  Function& function_;
  Dice& dice_;
  std::string blocks_;  // the letter of each open one
};

void change_code(Image& image, Dice& dice) {
  Function& function = image.functions[dice.below(2) == 0 ? image.entry : dice.below(image.functions.size())];
  std::vector<Instruction>& code = function.code;
  const auto at = code.begin() + dice.below(code.size());
  switch (dice.below(8)) {
    case 0: at->opcode = static_cast<Opcode>(dice.below(opcode_traits.size())); break;
    case 1: at->first = dice.number(); break;
    case 2: at->second = dice.number(); break;
    case 3: code.erase(at, at + dice.below(std::min<std::size_t>(code.end() - at, 12))); break;
    default:
      Writer writer(image, function, dice);
      writer.write('v', deepest_code);
      code.insert(at, writer.code.begin(), writer.code.end());
  }
  // The encoder takes this for granted, since a file has its tables in the instructions.
  for (Instruction& instruction : code) {
    if (instruction.opcode != branch_table || instruction.first < function.branch_tables.size()) continue;
    instruction.first = static_cast<std::uint32_t>(function.branch_tables.size());
    function.branch_tables.push_back({0});
  }
}

void change_tables(Image& image, Dice& dice) {
  Function& function = image.functions[dice.below(image.functions.size())];
  switch (dice.below(4)) {
    case 0: function.frame_size = dice.number(); break;
    case 1: image.entry = dice.below(image.functions.size()); break;
    case 2:
      function.name = std::array{"EveryLoop", "TaskLoop", "OnExit", "BootInit"}[dice.below(4)];
      function.is_exported = true;
      break;
    default:
      if (!image.globals.empty()) image.globals[dice.below(image.globals.size())].flags = dice.below(16);
  }
}

}  // namespace

Image mutate(Image image, unsigned seed) {
  Dice dice(seed);
  for (int attempt = 1;; ++attempt) {
    Image changed = image;
    (dice.below(10) == 0 ? change_tables : change_code)(changed, dice);
    try {
      if (attempt < attempts) verify(changed);
      return changed;
    } catch (const Malformed&) {
      // Another change may keep it valid.
    }
  }
}

}  // namespace mote::fuzz
