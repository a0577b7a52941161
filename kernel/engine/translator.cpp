#include "kernel/engine/translator.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "kernel/engine/local_usage.hpp"
#include "kernel/engine/value_stack.hpp"

namespace mote::engine {
namespace {

using Kind = Operation::Kind;
using Where = Operand::Kind;
using Base = Access::Base;

// What is inlined, in bytecode instructions: a trivial function anywhere, a larger one where it is likely to be hot.
constexpr std::size_t trivial_size = 24;
constexpr std::size_t largest_inlined = 400;
constexpr std::size_t most_inlined_locals = 256;
constexpr std::size_t deepest_inlining = 6;
/// A function is inlined into itself once, and up to this size twice.
constexpr std::size_t largest_inlined_twice = 48;
constexpr std::size_t growth_per_routine = 8000;

/// Fuel follows the shortest way through a loop or a function, so that a budget never ends a callback that would have
/// kept it. This share of the whole length is the least that is charged, which keeps time slices short.
constexpr std::int64_t least_share = 16;
constexpr std::int64_t unreached = std::numeric_limits<std::int32_t>::max();

class Translator {
 public:
  Translator(const Image& image, const Linkage& linkage, LoweringOptions options, std::size_t& allowance,
             Routine& routine)
      : image_(image),
        linkage_(linkage),
        options_(options),
        allowance_(allowance),
        routine_(routine),
        builder_(draft_, options.fuses) {}

  Draft run() && {
    const Function& function = *routine_.function;
    Activation root{.function = function, .usage = analyse_locals(function)};
    for (std::size_t index = 0; index < function.local_count(); ++index) {
      root.locals.push_back(Value::in(new_local(function.local_type(index)), function.local_type(index).letter()));
    }
    frame_memory_ = layout_.reserve(function.frame_size);
    draft_.layout = layout_;
    translate_body(root);
    routine_.cost = cost(shortest_return_, translated_);
    return std::move(draft_);
  }

 private:
  /// The function that is being translated: the routine's own, or one that is inlined into it.
  struct Activation {
    const Function& function;
    std::vector<LocalUsage> usage;
    std::vector<Value> locals{};
    const Activation* caller = nullptr;
    std::uint32_t call_origin = Origin::not_inlined;
    std::size_t exit_block = 0;  // that `leave` branches to, if it is inlined
  };

  struct Block {
    Label label;
    bool is_loop;
    std::size_t floor;
    char letter;
    Operand result;
    std::int64_t distance;    // the shortest way to the label
    std::int64_t translated;  // when the block began
    bool is_target = false;
  };

  static std::int32_t cost(std::int64_t shortest, std::int64_t length) {
    return static_cast<std::int32_t>(std::clamp<std::int64_t>(shortest, 1 + length / least_share, length + 1));
  }

  /// Entries below this were made safe when the innermost block began.
  [[nodiscard]] std::size_t floor() const { return blocks_.empty() ? 0 : blocks_.back().floor; }

  static Operand place_of(const Value& local) { return local.letter == 'r' ? local.span.reference : local.operand; }

  Operand new_local(ValueType type) {
    const Operand local = Operand::of(Where::local, layout_.add(type));
    draft_.layout.cover(layout_);
    return local;
  }

  Operand operand_of(const Value& value) {
    return value.letter == 'r' ? spans_.materialise(value.span) : value.operand;
  }
  void assign(Operand target, const Value& value) { builder_.assign(target, operand_of(value), value.letter); }

  void note_origin(const Activation& activation, SourceLine source) {
    const bool is_new = routine_.origins.empty() || routine_.origins.back().source != source ||
                        routine_.origins.back().caller != activation.call_origin;
    if (is_new) routine_.origins.push_back({&activation.function, source, activation.call_origin});
    builder_.set_origin(static_cast<std::uint32_t>(routine_.origins.size() - 1));
  }

  void translate_body(const Activation& activation) {
    const Function& function = activation.function;
    note_origin(activation, function.code.front().source);
    if (function.frame_size > 0) {
      builder_.add({.kind = Kind::clear, .access = {.offset = frame_memory_, .size = function.frame_size}});
    }
    for (std::size_t index = 0; index < activation.locals.size(); ++index) {
      const Value& local = activation.locals[index];
      if (!activation.usage[index].needs_zero) continue;
      assign(place_of(local), {local.letter, Operand::constant(0), Span::fixed(Base::global, 0, 0)});
    }
    // An inlined function's last instruction, which leaves it, is the same as running into the end of its block.
    const std::size_t count = function.code.size() - (activation.caller != nullptr ? 1 : 0);
    falls_through_ = true;
    for (const Instruction& instruction : std::span(function.code).first(count)) {
      note_origin(activation, instruction.source);
      ++translated_;
      distance_ = std::min(distance_ + 1, unreached);
      if (instruction.opcode <= Opcode::leave) {
        translate_control(activation, instruction);
      } else if (instruction.opcode >= Opcode::global) {
        translate_memory(instruction);
      } else {
        translate_computation(activation, instruction);
      }
      falls_through_ = !ends_flow(instruction.opcode);
    }
  }

  // Control

  void begin_block(ValueType type, bool is_loop) {
    const Operand result = type.is_void() ? Operand{} : builder_.temporary(type.letter());
    blocks_.push_back({builder_.new_label(), is_loop, stack_.size(), type.letter(), result,
                       is_loop ? distance_ : unreached, translated_});
    if (!is_loop) return;
    builder_.place(blocks_.back().label);
    ++loop_depth_;
  }

  void end_block() {
    const Block block = blocks_.back();
    const bool is_straight = falls_through_ && !block.is_target;
    if (is_straight && block.letter != 'v') {
      // The value may name a local of an inlined function, whose place is about to be given up.
      const Value value = stack_.pop();
      stack_.cut_to(block.floor);
      stack_.push(value);
      stack_.before_block(block.floor);
      blocks_.pop_back();
      return;
    }
    if (falls_through_ && block.letter != 'v') assign(block.result, stack_.pop());
    blocks_.pop_back();
    stack_.cut_to(block.floor);
    if (block.is_loop) {
      --loop_depth_;
      return;
    }
    if (is_straight) return;
    distance_ = std::min(distance_, block.distance);
    builder_.place(block.label, block.result);
    if (block.letter != 'v') stack_.push(Value::in(block.result, block.letter));
  }

  Block& target(std::uint32_t depth) { return blocks_[blocks_.size() - 1 - depth]; }

  /// Records a branch to the block, and returns its cost.
  std::int32_t reach(Block& block) const {
    if (block.is_loop) return cost(distance_ - block.distance, translated_ - block.translated);
    block.distance = std::min(block.distance, distance_);
    block.is_target = true;
    return 0;
  }

  void jump(Block& block) {
    if (block.letter != 'v') assign(block.result, stack_.pop());
    builder_.jump(block.label, reach(block));
    distance_ = unreached;
  }

  void branch_table(const std::vector<std::uint32_t>& depths) {
    // A table spends no fuel, so its way to a loop leads over a jump that does.
    std::vector<Label> labels;
    labels.reserve(depths.size());
    for (const std::uint32_t depth : depths) {
      labels.push_back(target(depth).is_loop ? builder_.new_label() : target(depth).label);
    }
    builder_.jump_table(stack_.pop().operand, labels);
    for (std::size_t index = 0; index < depths.size(); ++index) {
      Block& block = target(depths[index]);
      const std::int32_t fuel = reach(block);
      if (!block.is_loop) continue;
      builder_.place(labels[index]);
      builder_.jump(block.label, fuel);
    }
    distance_ = unreached;
  }

  void leave(const Activation& activation) {
    if (activation.caller != nullptr) return jump(blocks_[activation.exit_block]);
    const ValueType result = activation.function.type.result;
    Operation leave{.kind = Kind::leave, .letter = result.letter()};
    leave.left = result.is_void() ? Operand::constant(0) : stack_.pop().operand;
    builder_.add(leave);
    shortest_return_ = std::min(shortest_return_, distance_);
    distance_ = unreached;
  }

  void translate_control(const Activation& activation, const Instruction& instruction) {
    switch (instruction.opcode) {
      case Opcode::block:
      case Opcode::loop:
        stack_.before_block(floor());
        return begin_block(ValueType::from_code(instruction.first), instruction.opcode == Opcode::loop);
      case Opcode::end: return end_block();
      case Opcode::branch: return jump(target(instruction.first));
      case Opcode::branch_table: return branch_table(activation.function.branch_tables[instruction.first]);
      case Opcode::leave: return leave(activation);
      default: break;
    }
    Block& block = target(instruction.first);
    builder_.branch(stack_.pop().operand, instruction.opcode == Opcode::branch_if, block.label, reach(block));
  }

  // Calls

  [[nodiscard]] bool should_inline(const Activation& activation, const Function& callee) const {
    std::size_t depth = 0;
    std::size_t repeats = 0;
    for (const Activation* outer = &activation; outer != nullptr; outer = outer->caller) {
      ++depth;
      repeats += &outer->function == &callee ? 1 : 0;
    }
    const std::size_t size = callee.code.size();
    const bool is_hot = loop_depth_ > 0 || repeats > 0;
    return options_.inlines && callee.frame_size == 0 && callee.local_count() <= most_inlined_locals &&
           depth <= deepest_inlining && repeats <= (size <= largest_inlined_twice ? 2 : 1) &&
           size <= (is_hot ? largest_inlined : trivial_size) && size <= std::min(allowance_, growth_left_) &&
           std::all_of(callee.branch_tables.begin(), callee.branch_tables.end(),
                       [](const auto& table) { return table.size() <= largest_inlined; });
  }

  /// The callee cannot change its caller's locals, so a parameter that it never assigns can stand for the argument.
  static bool can_stand_in(const Value& argument) {
    const auto is_stable = [](Operand operand) { return operand.kind <= Where::local; };
    return is_stable(argument.operand) && is_stable(argument.span.reference) && argument.span.index.is(Where::none);
  }

  void inline_call(const Activation& caller, const Function& callee) {
    allowance_ -= callee.code.size();
    growth_left_ -= callee.code.size();
    const FrameLayout outer_layout = layout_;
    Activation activation{callee,
                          analyse_locals(callee),
                          stack_.pop(callee.type.parameters.size()),
                          &caller,
                          static_cast<std::uint32_t>(routine_.origins.size() - 1),
                          blocks_.size()};
    // From the last to the first, since the last argument is the one that can be computed straight into its place.
    for (std::size_t index = activation.locals.size(); index-- > 0;) {
      Value& argument = activation.locals[index];
      if (!activation.usage[index].is_assigned && can_stand_in(argument)) continue;
      const Operand local = new_local(callee.local_type(index));
      assign(local, argument);
      argument = Value::in(local, argument.letter);
    }
    for (const ValueType type : callee.locals) activation.locals.push_back(Value::in(new_local(type), type.letter()));

    stack_.before_memory_changes(floor());
    begin_block(callee.type.result, false);
    translate_body(activation);
    end_block();
    layout_ = outer_layout;
  }

  /// Puts the arguments into the callee's frame, and makes the call.
  void call(Operation operation, const FunctionType& type) {
    const std::vector<Value> arguments = stack_.pop(type.parameters.size());
    FrameLayout callee;
    for (std::size_t index = 0; index < arguments.size(); ++index) {
      assign(Operand::of(Where::argument, callee.add(type.parameters[index])), arguments[index]);
    }
    draft_.argument_size = std::max(draft_.argument_size, callee.size());
    finish_call(operation, type.result);
  }

  void finish_call(Operation operation, ValueType result) {
    stack_.before_memory_changes(floor());
    operation.letter = result.is_void() ? 'i' : result.letter();
    const Operand value = builder_.compute(operation);
    if (!result.is_void()) stack_.push(Value::in(value, result.letter()));
  }

  /// Fills in what is known of a builtin's argument. Returns the operand that the rest must be patched from, if any.
  Operand prepare_argument(const Value& value, mote_value& argument, BuiltinSite::Patch& patch) {
    using Patch = BuiltinSite::Patch::Kind;
    if (!argument.is_array) {
      argument.as.i = value.operand.value;
      patch.kind = value.operand.is(Where::global) ? Patch::global_number : Patch::frame_number;
      return value.operand.is(Where::constant) ? Operand{} : value.operand;
    }
    const Access& access = value.span.access;
    patch.shift = static_cast<std::uint8_t>(std::countr_zero(mote_type_size(argument.type)));
    argument.length = access.size >> patch.shift;
    if (!value.span.is_fixed() || (patch.is_written && access.is_read_only) || argument.length == 0) {
      patch.kind = Patch::reference;
      return spans_.materialise(value.span);
    }
    patch.kind = Patch::frame_array;
    if (access.base == Base::frame) return Operand::of(Where::frame, access.offset);
    argument.as.data = linkage_.memory + access.offset;
    return {};
  }

  void call_builtin(std::uint32_t index) {
    const FunctionType& type = image_.imports[index].type;
    const Linkage::Builtin& builtin = linkage_.builtins[index];
    BuiltinSite site{builtin.function, builtin.flags, builtin.call, {}, {}};
    std::vector<Operand> operands;
    for (const Value& value : stack_.pop(type.parameters.size())) {
      const auto position = static_cast<std::uint32_t>(site.arguments.size());
      const Parameter& parameter = builtin.signature.parameter_for(position);
      const ValueType passed = type.parameters[position];
      site.arguments.push_back({{}, 0, static_cast<std::uint8_t>(passed.element), passed.is_array});
      BuiltinSite::Patch patch{.is_written = parameter.is_writable(),
                               .is_variable = parameter.kind == Parameter::Kind::reference,
                               .argument = position};
      if (const Operand operand = prepare_argument(value, site.arguments.back(), patch); !operand.is(Where::none)) {
        site.patches.push_back(patch);
        operands.push_back(operand);
      }
    }
    const auto number = static_cast<std::uint32_t>(routine_.builtin_sites.size());
    routine_.builtin_sites.push_back(std::move(site));
    draft_.patch_operands.push_back(std::move(operands));
    finish_call({.kind = Kind::call_builtin, .target = number}, type.result);
  }

  // Everything else

  void translate_computation(const Activation& activation, const Instruction& instruction) {
    const Opcode opcode = instruction.opcode;
    const std::uint32_t first = instruction.first;
    switch (opcode) {
      case Opcode::call:
        if (should_inline(activation, image_.functions[first])) return inline_call(activation, image_.functions[first]);
        return call({.kind = Kind::call, .target = first}, image_.functions[first].type);
      case Opcode::call_indirect:
        return call(
            {.kind = Kind::call_indirect, .left = builder_.in_frame(stack_.pop().operand, 'i'), .target = first},
            image_.tables[first].type);
      case Opcode::call_builtin: return call_builtin(first);
      case Opcode::drop: stack_.pop(); return;
      case Opcode::local_get: return stack_.push(activation.locals[first]);
      case Opcode::local_set: {
        const Value value = stack_.pop();
        stack_.before_local_changes(floor(), place_of(activation.locals[first]));
        return assign(place_of(activation.locals[first]), value);
      }
      case Opcode::int_constant:
      case Opcode::float_constant:
        return stack_.push(Value::in(Operand::constant(static_cast<std::int32_t>(first)), traits(opcode).pushes[0]));
      default: break;
    }
    const Operand right = stack_.pop().operand;
    const Operand result =
        is_unary(opcode) ? builder_.unary(opcode, right) : builder_.binary(opcode, stack_.pop().operand, right);
    stack_.push(Value::in(result, traits(opcode).pushes[0]));
  }

  Span narrow(const Instruction& instruction) {
    const std::uint32_t first = instruction.first;
    const auto offset = static_cast<std::int32_t>(first);
    switch (instruction.opcode) {
      case Opcode::global: return Span::fixed(Base::global, linkage_.globals[first], image_.globals[first].size);
      case Opcode::frame: return Span::fixed(Base::frame, frame_memory_ + offset, instruction.second);
      case Opcode::constant: return Span::fixed(Base::global, linkage_.constants + offset, instruction.second, true);
      case Opcode::field: return SpanBuilder::field(stack_.pop().span, first, instruction.second);
      default: break;
    }
    const Operand index = stack_.pop().operand;
    if (instruction.opcode == Opcode::slice) return spans_.slice(stack_.pop().span, index, first);
    return spans_.element(stack_.pop().span, index, first, instruction.opcode == Opcode::element_or_empty);
  }

  void translate_memory(const Instruction& instruction) {
    const Opcode opcode = instruction.opcode;
    const mote_type type = ValueType::from_code(instruction.first).element;
    if (opcode <= Opcode::slice) return stack_.push(Value::of(narrow(instruction)));
    if (opcode == Opcode::get || opcode == Opcode::get_or_zero) {
      const Operand value = spans_.get(stack_.pop().span, type, opcode == Opcode::get_or_zero);
      return stack_.push(Value::in(value, ValueType{type}.letter()));
    }

    const Value source = opcode == Opcode::put || opcode == Opcode::copy ? stack_.pop() : Value{};
    const Value target = opcode != Opcode::announce ? stack_.pop() : Value{};
    stack_.before_memory_changes(floor());
    switch (opcode) {
      case Opcode::put: return spans_.put(target.span, type, source.operand);
      case Opcode::copy:
        return builder_.add({.kind = Kind::copy, .left = operand_of(source), .base = operand_of(target)});
      case Opcode::clear: return builder_.add({.kind = Kind::clear, .base = operand_of(target)});
      default:
        return builder_.add({.kind = Kind::announce, .left = Operand::constant(linkage_.globals[instruction.first])});
    }
  }

  const Image& image_;
  const Linkage& linkage_;
  LoweringOptions options_;
  std::size_t& allowance_;
  Routine& routine_;

  Draft draft_;
  Builder builder_;
  SpanBuilder spans_{builder_};
  ValueStack stack_{builder_};
  std::vector<Block> blocks_;
  FrameLayout layout_;  // of the locals that are live now
  std::int32_t frame_memory_ = 0;
  bool falls_through_ = true;
  std::size_t loop_depth_ = 0;
  std::size_t growth_left_ = growth_per_routine;
  std::int64_t translated_ = 0;
  std::int64_t distance_ = 0;  // the shortest way here from the routine's start
  std::int64_t shortest_return_ = unreached;
};

}  // namespace

Draft translate(const Image& image, const Linkage& linkage, LoweringOptions options, std::size_t& allowance,
                Routine& routine) {
  return Translator(image, linkage, options, allowance, routine).run();
}

}  // namespace mote::engine
