// Calls of routines and of builtins. Both leave the frames and the machine as the interpreter would.
#include "jit/lift/lifter.hpp"
#include "kernel/engine/handlers/dispatch.hpp"

namespace mote::jit {
namespace {

using engine::FrameHeader;
using engine::Machine;
using Kind = Operation::Kind;
using Patch = engine::BuiltinSite::Patch;

constexpr Element pointer_element{Type::pointer, sizeof(void*)};

struct Primitive {
  std::uint32_t flag;
  std::string_view parameters;  // by their letters
  Op op;
};

constexpr auto primitives = std::to_array<Primitive>({
    {MOTE_COMPUTES_ABS, "i", Op::absolute},
    {MOTE_COMPUTES_ABS, "f", Op::absolute},
    {MOTE_COMPUTES_MIN, "ii", Op::minimum},
    {MOTE_COMPUTES_MAX, "ii", Op::maximum},
    {MOTE_COMPUTES_SQRT, "f", Op::square_root},
    {MOTE_COMPUTES_FLOOR, "f", Op::round_down},
    {MOTE_COMPUTES_CEIL, "f", Op::round_up},
    {MOTE_COMPUTES_BITS, "i", Op::reinterpret},
    {MOTE_COMPUTES_BITS, "f", Op::reinterpret},
});

char letter_of(const mote_value& argument) {
  return ValueType{static_cast<mote_type>(argument.type), argument.is_array}.letter();
}

}  // namespace

Value Lifter::load_from(Id base, std::size_t offset, Element element) {
  return builder_.load({base, static_cast<std::int64_t>(offset)}, element);
}

void Lifter::store_at(Id base, std::size_t offset, Value value) {
  builder_.store({base, static_cast<std::int64_t>(offset)}, Element::of(builder_.type_of(value)), value);
}

Id Lifter::machine() { return load_from(builder_.held(Op::context), offsetof(Context, machine), pointer_element).id; }

Value Lifter::invoke(const void* function, Id argument) {
  return {builder_.append({.op = Op::invoke, .type = Type::integer, .inputs = {builder_.pointer(function), argument}})};
}

Id Lifter::find_callee(const Operation& step) {
  if (step.is(Kind::call)) return builder_.pointer(&options_.links.callees[step.target]);
  const std::vector<const Callee*>& table = options_.links.tables[step.target];
  const Value entry = read(step.left);
  require({{Test::below}, entry, builder_.constant(std::ssize(table))});
  const Address address =
      arithmetic_.address(builder_.pointer(static_cast<const void*>(table.data())), entry, sizeof(void*), 0, {});
  const Value callee = builder_.load(address, pointer_element);
  guard({{Test::equal, false}, callee, {builder_.pointer(nullptr)}}, exit_here());
  return callee.id;
}

/// The callee may exit to the interpreter, which then also finishes the caller, so all variables go to the frame.
void Lifter::lift_call(const Operation& step) {
  for (std::size_t variable = 0; variable < plan_.variables.size(); ++variable) {
    if (plan_.live[index_][variable]) variables_.flush(variable);
  }
  const Id callee = find_callee(step);
  const engine::Routine* known = step.is(Kind::call) ? &plan_.subject.routines[step.target] : nullptr;
  Value code;
  if (known != &plan_.subject.routine) {
    code = load_from(callee, offsetof(Callee, code), pointer_element);
    const std::uint32_t exit = add_exit(plan_.subject.handlers[index_], index_);
    note(exit, options_.links.wanted, callee);
    guard({{Test::equal, false}, code, {builder_.pointer(nullptr)}}, exit);
  }

  const Id frame = builder_.held(Op::frame);
  const std::uint32_t distance = plan_.subject.draft.layout.size();
  const Id state = machine();
  const Value depth = load_from(frame, offsetof(FrameHeader, depth));
  guard({{Test::below}, depth, load_from(state, offsetof(Machine, depth_limit))}, exit_here());
  const Value need =
      known != nullptr ? builder_.constant(known->stack_need) : load_from(callee, offsetof(Callee, stack_need));
  const Id top = builder_.pointer_to(arithmetic_.address(frame, need, 1, distance, {}));
  guard({{Test::below, false}, load_from(state, offsetof(Machine, stack_end), pointer_element), {top}}, exit_here());
  afford(known != nullptr ? builder_.constant(known->cost) : load_from(callee, offsetof(Callee, cost)));

  store_at(frame, distance + offsetof(FrameHeader, call), {builder_.pointer(&plan_.subject.routine.steps[index_])});
  store_at(frame, distance + offsetof(FrameHeader, distance), builder_.constant(distance));
  store_at(frame, distance + offsetof(FrameHeader, depth), arithmetic_.binary(Op::add, depth, 1));
  const Value result{builder_.append({.op = Op::call, .type = Type::integer, .inputs = {code.id}, .number = distance})};

  builder_.recent.clear();
  for (std::size_t variable = 0; variable < plan_.variables.size(); ++variable) {
    if (plan_.variables[variable].is_shared || !plan_.live[index_][variable]) variables_.bindings[variable] = {};
    variables_.release(variable);
  }
  write(step, step.letter == 'f' ? arithmetic_.unary(Op::reinterpret, result) : result);
}

std::optional<Value> Lifter::lift_primitive(const Operation& step) {
  const engine::BuiltinSite& site = plan_.subject.routine.builtin_sites[step.target];
  std::string letters;
  for (const mote_value& argument : site.arguments) letters += letter_of(argument);
  const auto* primitive = std::ranges::find_if(primitives, [&](const Primitive& item) {
    return item.flag == (site.flags & MOTE_COMPUTES_MASK) && item.parameters == letters;
  });
  if (primitive == primitives.end()) return std::nullopt;
  const bool rounds = primitive->op == Op::round_down || primitive->op == Op::round_up;
  const bool changes_type = step.letter != letters[0];
  if (rounds ? !options_.can_round : changes_type != (primitive->op == Op::reinterpret)) return std::nullopt;

  const Type type = type_of(letters[0]);
  std::vector<Value> arguments;
  for (const mote_value& argument : site.arguments) arguments.push_back(builder_.constant(argument.as.i, type));
  for (std::size_t patch = 0; patch < site.patches.size(); ++patch)
    arguments[site.patches[patch].argument] = read(plan_.subject.draft.patch_operands[step.target][patch], type);
  if (arguments.size() == 2) return arithmetic_.binary(primitive->op, arguments[0], arguments[1]);
  const Value result = arithmetic_.unary(primitive->op, arguments[0]);
  return rounds && changes_type ? arithmetic_.unary(Op::to_integer, result) : result;
}

void Lifter::pass_arguments(const Operation& step) {
  const engine::BuiltinSite& site = plan_.subject.routine.builtin_sites[step.target];
  for (std::size_t number = 0; number < site.patches.size(); ++number) {
    const Patch& patch = site.patches[number];
    const Operand operand = plan_.subject.draft.patch_operands[step.target][number];
    const Id argument = builder_.pointer(&site.arguments[patch.argument]);
    if (patch.kind == Patch::Kind::frame_array) {
      store_at(argument, offsetof(mote_value, as), {builder_.pointer_to({builder_.held(Op::frame), operand.value})});
    } else if (patch.kind == Patch::Kind::reference) {
      const Reference array = read_reference(operand);
      const Value length = arithmetic_.binary(Op::shift_right, array.size, patch.shift);
      if (patch.is_written) require({{Test::less_equal}, array.size, array.writable});
      if (patch.is_variable) require({{Test::equal, false}, length, builder_.constant(0)});
      store_at(argument, offsetof(mote_value, as), array.data);
      store_at(argument, offsetof(mote_value, length), length);
    } else {
      store_at(argument, offsetof(mote_value, as), read(operand, type_of(letter_of(site.arguments[patch.argument]))));
    }
  }
}

void Lifter::lift_builtin(const Operation& step) {
  if (const auto result = lift_primitive(step)) return write(step, *result);
  const engine::BuiltinSite& site = plan_.subject.routine.builtin_sites[step.target];
  pass_arguments(step);
  Id state = machine();
  store_at(state, offsetof(Machine, step), {builder_.pointer(&plan_.subject.routine.steps[index_])});
  store_at(state, offsetof(Machine, frame), {builder_.held(Op::frame)});
  const Value result = invoke(reinterpret_cast<const void*>(site.function), builder_.pointer(&site.call));
  builder_.recent.clear();
  if ((site.flags & MOTE_PURE) == 0) variables_.note_write({Region::anywhere});

  state = machine();
  const Value zero = builder_.constant(0);
  const std::uint32_t interrupted = add_exit(&engine::stop<engine::Stop::interrupted>, index_);
  graph_.exits[interrupted].actions.push_back(
      builder_.detached_store({state, offsetof(Machine, result)}, {}, result.id));
  guard({{Test::equal}, load_from(state, offsetof(Machine, interrupt), {Type::integer, sizeof(bool)}), zero},
        interrupted);
  write(step, step.letter == 'f' ? arithmetic_.unary(Op::reinterpret, result) : result);
  if (site.weight() == 0) return;
  const Value left = arithmetic_.binary(Op::subtract, load_from(state, offsetof(Machine, builtin_calls_left)),
                                        static_cast<std::int32_t>(site.weight()));
  store_at(state, offsetof(Machine, builtin_calls_left), left);
  guard({{Test::equal, false}, left, zero}, add_exit(&engine::stop<engine::Stop::preempted>, index_ + 1));
}

}  // namespace mote::jit
