#include "kernel/bytecode/verifier.hpp"

#include "kernel/base/bytes.hpp"
#include "kernel/base/text.hpp"
#include "mote/host.h"

namespace mote {
namespace {

void require(bool condition, const char* problem) {
  if (!condition) throw Malformed(problem);
}

bool fits(std::uint64_t offset, std::uint64_t size, std::uint64_t room) { return offset + size <= room; }

bool is_number(ValueType type) { return type == int_type || type == float_type; }

void verify_types(const std::vector<ValueType>& types, std::size_t most) {
  require(types.size() <= most, "a function has too many parameters or locals");
  for (const ValueType type : types) require(type.is_array || is_number(type), "a variable has no valid type");
}

void verify_function_type(const FunctionType& type) {
  // A reference must not outlive the frame that it points into, so none is ever returned or stored.
  require(type.result.is_void() || is_number(type.result), "a result is no number");
  verify_types(type.parameters, image_limits::parameters);
}

void verify_member(const Member& member, std::uint32_t global_size) {
  require(member.type != MOTE_VOID, "a global's member has no type");
  require(member.dimensions.size() <= image_limits::dimensions, "a global has too many dimensions");
  std::uint64_t extent = mote_type_size(member.type);
  for (auto dimension = member.dimensions.rbegin(); dimension != member.dimensions.rend(); ++dimension) {
    require(dimension->count > 0 && dimension->stride >= extent, "a global's elements overlap");
    extent += std::uint64_t{dimension->count - 1} * dimension->stride;
    require(extent <= global_size, "a member lies outside its global");
  }
  require(fits(member.offset, extent, global_size), "a member lies outside its global");
}

void verify_global(const Global& global) {
  require(global.size > 0 && global.size <= image_limits::object_size, "a global has no valid size");
  std::uint64_t described = 0;
  for (const Member& member : global.members) {
    verify_member(member, global.size);
    std::uint64_t bytes = mote_type_size(member.type);
    for (const Dimension dimension : member.dimensions) bytes *= dimension.count;
    described += bytes;
  }
  require(described <= global.size, "a global's members overlap");
  require(!global.has(MOTE_GLOBAL_WATCHED) || (global.size == Global::watched_size && global.is_plain() &&
                                               global.members[0].dimensions.empty() && global.members[0].offset == 0),
          "a watched global is no number");
}

/// Follows the types on the stack through one function. Control flow is nested, so one pass sees every path.
class CodeVerifier {
 public:
  CodeVerifier(const Image& image, const Function& function) : image_(image), function_(function) {}

  void run() {
    bool reachable = true;
    for (const Instruction& instruction : function_.code) {
      try {
        require(instruction.source.file < image_.files.size(), "its source file is unknown");
        require(reachable || instruction.opcode == Opcode::end, "it cannot be reached");
        step(instruction, reachable);
        require(stack_.size() <= image_limits::stack_depth, "the stack is too deep");
      } catch (const Malformed& problem) {
        throw Malformed(concat("instruction ", &instruction - function_.code.data(), " of '", function_.name, "' (",
                               traits(instruction.opcode).name, "): ", problem.what()));
      }
      reachable = !ends_flow(instruction.opcode);
    }
    require(!reachable && blocks_.empty(), "a function does not end with 'leave'");
  }

 private:
  struct Block {
    std::size_t floor;  // the stack below this belongs to the code around the block
    ValueType result;
  };

  [[nodiscard]] std::size_t floor() const { return blocks_.empty() ? 0 : blocks_.back().floor; }

  void push(char letter) {
    if (letter != 'v') stack_ += letter;
  }

  void pop(char letter) {
    if (letter == 'v') return;
    require(stack_.size() > floor(), "an operand is missing");
    require(letter == '?' || stack_.back() == letter, "an operand has the wrong type");
    stack_.pop_back();
  }

  void call(const FunctionType& type) {
    for (auto parameter = type.parameters.rbegin(); parameter != type.parameters.rend(); ++parameter) {
      pop(parameter->letter());
    }
    push(type.result.letter());
  }

  template <class Item>
  static const Item& at(const std::vector<Item>& items, std::uint32_t index) {
    require(index < items.size(), "it refers to something that does not exist");
    return items[index];
  }

  [[nodiscard]] const Block& target(std::uint32_t depth) const {
    require(depth < blocks_.size(), "it branches out of the function");
    return blocks_[blocks_.size() - 1 - depth];
  }

  void conditional_target(std::uint32_t depth) const {
    require(target(depth).result.is_void(), "only 'branch' can carry a value");
  }

  [[nodiscard]] char local(std::uint32_t index) const {
    require(index < function_.local_count(), "the local does not exist");
    return function_.local_type(index).letter();
  }

  static char element(std::uint32_t code) {
    require(code > MOTE_VOID && code <= MOTE_UINT16, "the type is no element type");
    return ValueType::from_code(code).letter();
  }

  void end_block(bool reachable) {
    const Block block = target(0);
    if (reachable) {
      pop(block.result.letter());
      require(stack_.size() == block.floor, "values are left on the stack");
    }
    stack_.resize(block.floor);
    blocks_.pop_back();
    push(block.result.letter());
  }

  void branch_table(std::uint32_t index) {
    pop('i');
    require(!at(function_.branch_tables, index).empty(), "the table has no default");
    for (const std::uint32_t depth : function_.branch_tables[index]) conditional_target(depth);
  }

  void step(const Instruction& instruction, bool reachable) {
    const std::uint32_t first = instruction.first;
    switch (instruction.opcode) {
      case Opcode::block: return blocks_.push_back({stack_.size(), ValueType::from_code(first)});
      case Opcode::loop: return blocks_.push_back({stack_.size(), void_type});
      case Opcode::end: return end_block(reachable);
      case Opcode::branch: return pop(target(first).result.letter());
      case Opcode::branch_if:
      case Opcode::branch_unless: pop('i'); return conditional_target(first);
      case Opcode::branch_table: return branch_table(first);
      case Opcode::leave: return pop(function_.type.result.letter());
      case Opcode::call: return call(at(image_.functions, first).type);
      case Opcode::call_indirect: pop('i'); return call(at(image_.tables, first).type);
      case Opcode::call_builtin: return call(at(image_.imports, first).type);
      case Opcode::drop: return pop('?');
      case Opcode::local_get: return push(local(first));
      case Opcode::local_set: return pop(local(first));
      case Opcode::get:
      case Opcode::get_or_zero: pop('r'); return push(element(first));
      case Opcode::put: pop(element(first)); return pop('r');
      default: break;
    }
    check_immediates(instruction);
    const OpcodeTraits& effect = traits(instruction.opcode);
    for (auto letter = effect.pops.rbegin(); letter != effect.pops.rend(); ++letter) pop(*letter);
    stack_ += effect.pushes;
  }

  void check_immediates(const Instruction& instruction) const {
    const auto within = [&](std::size_t room) {
      require(fits(instruction.first, instruction.second, room), "it refers to memory that does not exist");
    };
    switch (instruction.opcode) {
      case Opcode::global:
      case Opcode::announce: at(image_.globals, instruction.first); break;
      case Opcode::frame: return within(function_.frame_size);
      case Opcode::constant: return within(image_.constants.size());
      case Opcode::field: return within(image_limits::object_size);
      case Opcode::element:
      case Opcode::element_or_empty:
      case Opcode::slice:
        require(instruction.first > 0, "the stride is zero");
        return within(image_limits::object_size);
      default: break;
    }
  }

  const Image& image_;
  const Function& function_;
  std::string stack_;
  std::vector<Block> blocks_;
};

}  // namespace

void verify(const Image& image) {
  require(image.constants.size() <= image_limits::object_size, "the constants are too large");
  for (const Global& global : image.globals) verify_global(global);
  for (const Import& import : image.imports) verify_function_type(import.type);
  for (const Demand& demand : image.demands) require(demand.source.file < image.files.size(), "a file is unknown");
  for (const Function& function : image.functions) {
    verify_function_type(function.type);
    verify_types(function.locals, image_limits::locals);
    require(function.frame_size <= image_limits::object_size, "a frame is too large");
  }
  for (const FunctionTable& table : image.tables) {
    verify_function_type(table.type);
    for (const std::uint32_t entry : table.entries) {
      require(entry == 0 || (entry <= image.functions.size() && image.functions[entry - 1].type == table.type),
              "a table holds a function of another type");
    }
  }
  require(image.initialiser < image.functions.size() && image.entry < image.functions.size(), "there is no entry");
  for (const Function& function : image.functions) CodeVerifier(image, function).run();
}

}  // namespace mote
