#include "compiler/ir/emitter.hpp"

#include "kernel/base/text.hpp"
#include "kernel/bytecode/verifier.hpp"

namespace mote::ir {
namespace {

using Kind = Node::Kind;

constexpr std::uint64_t frame_alignment = 4;

class Emitter {
 public:
  explicit Emitter(const Function& function)
      : function_(function),
        output_{function.name, function.is_exported, function.type},
        blocks_(function.label_count) {}

  mote::Function run() && {
    source_ = function_.source;
    place_locals();
    emit(function_.body);
    const ValueType result = function_.type.result;
    if (!result.is_void()) add(result == float_type ? Opcode::float_constant : Opcode::int_constant);
    add(Opcode::leave);
    return std::move(output_);
  }

 private:
  /// A block's distance from the function's outermost one.
  using Block = std::uint32_t;

  struct Place {
    std::uint32_t index = 0;  // of the local, or its offset in the frame
    std::uint32_t size = 0;
  };

  void place_locals() {
    std::uint64_t frame_size = 0;
    for (const Local& local : function_.locals) {
      const auto id = static_cast<LocalId>(places_.size());
      const bool is_parameter = id < function_.type.parameters.size();
      if (!local.is_addressed) {
        places_.push_back({is_parameter ? id : static_cast<std::uint32_t>(output_.local_count())});
        if (!is_parameter && !local.type.is_void()) output_.locals.push_back(local.type);
        continue;
      }
      const auto size = static_cast<std::uint32_t>(local.type.is_void() ? local.size : mote_type_size(local.storage));
      places_.push_back({static_cast<std::uint32_t>(frame_size), size});
      frame_size += (size + frame_alignment - 1) / frame_alignment * frame_alignment;
      if (!is_parameter) continue;
      add_address(id);
      add(Opcode::local_get, id);
      add(Opcode::put, local.storage);
    }
    if (frame_size > image_limits::object_size || output_.locals.size() > image_limits::locals) {
      throw TooLarge(concat("'", function_.name, "' has too many locals; the most is ", image_limits::locals,
                            " of them, and ", image_limits::object_size, " bytes"),
                     function_.source);
    }
    output_.frame_size = static_cast<std::uint32_t>(frame_size);
  }

  /// Code that cannot be reached is left out.
  void add(Opcode opcode, std::uint32_t first = 0, std::uint32_t second = 0) {
    if (!is_reachable_) return;
    output_.code.push_back({opcode, first, second, source_});
    is_reachable_ = !ends_flow(opcode);
  }

  void add_address(LocalId local) { add(Opcode::frame, places_[local].index, places_[local].size); }
  void add_branch(Opcode opcode, Block target) { add(opcode, open_blocks_ - 1 - target); }

  Block begin(Opcode opcode, ValueType result = void_type) {
    add(opcode, result.code());
    return open_blocks_++;
  }

  void end() {
    is_reachable_ = true;
    add(Opcode::end);
    --open_blocks_;
  }

  void emit(Code node) {
    if (!is_reachable_) return;
    switch (node->kind) {
      case Kind::instruction: return emit_instruction(node);
      case Kind::address: return add_address(node->first);
      case Kind::choice: return emit_choice(node);
      case Kind::ladder: return emit_ladder(node);
      case Kind::table: return emit_table(node);
      case Kind::jump: return add_branch(Opcode::branch, blocks_[node->first]);
      case Kind::loop:
        blocks_[node->first] = begin(Opcode::loop);
        emit(node->operands[0]);
        return end();
      case Kind::sequence:
        for (const Code step : node->operands) emit(step);
    }
  }

  void emit_instruction(Code node) {
    const bool names_local = node->is(Opcode::local_get) || node->is(Opcode::local_set);
    const bool is_in_frame = names_local && function_.locals[node->first].is_addressed;
    const std::size_t outer_depth = stack_depth_;
    if (is_in_frame) {
      add_address(node->first);
      ++stack_depth_;
    }
    for (const Code operand : node->operands) {
      emit(operand);
      if (++stack_depth_ >= image_limits::stack_depth - 1) {
        throw TooLarge(concat("the expression has more than ", image_limits::stack_depth, " values pending; split it"),
                       source_);
      }
    }
    stack_depth_ = outer_depth;
    source_ = node->source;
    if (is_in_frame)
      return add(node->is(Opcode::local_get) ? Opcode::get : Opcode::put, function_.locals[node->first].storage);
    add(node->opcode, names_local ? places_[node->first].index : node->first, node->second);
  }

  void emit_choice(Code node) {
    const Code condition = node->operands[0];
    const Code then = node->operands[1];
    const Code otherwise = node->operands[2];
    const bool has_otherwise = !otherwise->is_nothing();
    if (then->is(Kind::jump) && !has_otherwise) return branch_on(condition, true, blocks_[then->first]);

    const Block done = begin(Opcode::block, node->type);
    branch_on(condition, false, has_otherwise ? begin(Opcode::block) : done);
    emit(then);
    if (has_otherwise) {
      add_branch(Opcode::branch, done);
      end();
      emit(otherwise);
    }
    end();
  }

  void emit_ladder(Code node) {
    for (std::size_t rung = node->operands.size(); rung-- > 0;) blocks_[node->first + rung] = begin(Opcode::block);
    for (const Code rung : node->operands) {
      emit(rung);
      end();
    }
  }

  void emit_table(Code node) {
    emit(node->operands[0]);
    std::vector<std::uint32_t>& depths = output_.branch_tables.emplace_back();
    for (const Label label : function_.tables[node->first]) depths.push_back(open_blocks_ - 1 - blocks_[label]);
    add(Opcode::branch_table, static_cast<std::uint32_t>(output_.branch_tables.size() - 1));
  }

  /// Branches if the truth of the condition is `when`. The values of `&&`, `||` and `!` are never made.
  void branch_on(Code condition, bool when, Block target) {
    if (!is_reachable_) return;
    const std::span<const Code> operands = condition->operands;
    if (const auto known = condition->constant()) {
      if ((*known != 0) == when) add_branch(Opcode::branch, target);
    } else if ((condition->is(Opcode::equal) || condition->is(Opcode::not_equal)) && operands[1]->constant() == 0) {
      branch_on(operands[0], when == condition->is(Opcode::not_equal), target);
    } else if (condition->is(Kind::choice) && (operands[1]->constant() || operands[2]->constant())) {
      branch_on_choice(operands, when, target);
    } else {
      emit(condition);
      add_branch(when ? Opcode::branch_if : Opcode::branch_unless, target);
    }
  }

  void branch_on_choice(std::span<const Code> operands, bool when, Block target) {
    const bool first_is_known = operands[1]->constant().has_value();
    const bool known_branches = (operands[first_is_known ? 1 : 2]->first != 0) == when;
    branch_on(operands[0], first_is_known, known_branches ? target : begin(Opcode::block));
    branch_on(operands[first_is_known ? 2 : 1], when, target);
    if (!known_branches) end();
  }

  const Function& function_;
  mote::Function output_;
  std::vector<Place> places_;
  std::vector<Block> blocks_;  // of each label
  std::uint32_t open_blocks_ = 0;
  std::size_t stack_depth_ = 0;
  bool is_reachable_ = true;
  SourceLine source_;
};

/// A program must not need a pack for a call that was never emitted.
void drop_unused_imports(Image& image) {
  std::vector<std::optional<std::uint32_t>> numbers(image.imports.size());
  std::vector<Import> used;
  for (mote::Function& function : image.functions) {
    for (Instruction& instruction : function.code) {
      if (instruction.opcode != Opcode::call_builtin) continue;
      std::optional<std::uint32_t>& number = numbers[instruction.first];
      if (!number) {
        number = static_cast<std::uint32_t>(used.size());
        used.push_back(image.imports[instruction.first]);
      }
      instruction.first = *number;
    }
  }
  image.imports = std::move(used);
}

}  // namespace

Image emit(const Module& module) {
  Image image = module.image;
  for (const Function& function : module.functions) image.functions.push_back(Emitter(function).run());
  drop_unused_imports(image);
  return image;
}

}  // namespace mote::ir
