// x86-64 with the System V convention. It needs no more than SSE2; floor and ceil use SSE4.1 where there is that.
#include <asmjit/x86.h>

#include "jit/emit/target.hpp"

namespace mote::jit {
namespace {

namespace x86 = asmjit::x86;
using asmjit::Imm;
using x86::CondCode;
using x86::Gp;
using Instruction = x86::Inst::Id;

constexpr auto frame = x86::r13;
constexpr auto memory = x86::r14;
constexpr auto fuel = x86::r15d;
constexpr auto context = x86::rbp;
// No value lives in these.
constexpr auto first_scratch = x86::rax;
constexpr auto second_scratch = x86::rcx;
constexpr auto real_scratch = x86::xmm15;

constexpr auto changed = std::to_array<std::uint8_t>({Gp::kIdSi, Gp::kIdDi, Gp::kIdDx, 8, 9, 10, 11});
constexpr auto preserved = std::to_array<std::uint8_t>({Gp::kIdBx, 12});
constexpr auto reals = std::to_array<std::uint8_t>({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14});
constexpr std::array kept_for_the_caller{x86::rbx, x86::rbp, x86::r12, x86::r13, x86::r14, x86::r15};

constexpr std::int32_t sign_bit = INT32_MIN;
constexpr auto minus_infinity = static_cast<std::int32_t>(0xFF800000);
constexpr auto quietly_down = x86::RoundImm::kDown | x86::RoundImm::kSuppress;
constexpr auto quietly_up = x86::RoundImm::kUp | x86::RoundImm::kSuppress;

Gp sized(std::uint32_t number, Type type) { return type == Type::pointer ? Gp(x86::gpq(number)) : x86::gpd(number); }

class X86 final : public Target {
 public:
  X86(asmjit::CodeHolder& code, const Graph& graph, const Allocation& allocation)
      : Target(graph, allocation), a_(&code) {}

  asmjit::BaseAssembler& assembler() override { return a_; }

  /// It leaves the flags as they are.
  void move(Place to, Place from) override {
    if (to == from) return;
    if (to.kind == Place::in_slot) return store(slot(to), from);
    if (to.type == Type::real) return load(x86::xmm(to.number), from);
    load(sized(to.number, to.type), from);
  }

  void perform(const Node& node, Place result) override {
    if (node.is(Op::store)) return store(address(node), input(node, 2));
    if (node.is(Op::spend)) return void(a_.emit(Instruction::kIdSub, fuel, readable(input(node, 0))));
    if (node.type == Type::real) {
      const x86::Xmm value = compute_real(node, result);
      if (result.kind == Place::in_slot) a_.movss(slot(result), value);
      if (result.kind == Place::in_register && result.number != value.id()) a_.movaps(x86::xmm(result.number), value);
      return;
    }
    const Gp target = sized(result.kind == Place::in_register ? result.number : first_scratch.id(), node.type);
    deliver(result, compute(node, target));
  }

  void call(const Node& node, Place result, const Label& own_start) override {
    const asmjit::Operand code = node.inputs[0] != 0 ? readable(input(node, 0)) : asmjit::Operand(own_start);
    a_.add(frame, node.number);
    a_.emit(Instruction::kIdCall, code);
    a_.sub(frame, node.number);
    deliver(result, x86::eax);
  }

  void leave(const Node& node) override {
    load(x86::eax, input(node, 0));
    a_.ret();
  }

  void jump(const Label& label) override { a_.jmp(label); }
  void jump_if(const Node& node, Test test, const Label& label) override { a_.j(compare(node, test), label); }
  void jump_if_fuel(bool is_left, const Label& label) override { a_.j(is_left ? CondCode::kGE : CondCode::kL, label); }

  void dispatch(const Node& node, const Label& table) override {
    const Gp index = in_register(input(node, 0), second_scratch);
    a_.lea(first_scratch, x86::ptr(table));
    a_.movsxd(second_scratch, x86::dword_ptr(first_scratch, index.r64(), 2));
    a_.add(first_scratch, second_scratch);
    a_.jmp(first_scratch);
  }

  void enter(const Label& label) override {
    a_.lea(first_scratch, x86::ptr(label));
    a_.jmp(way_in_);
  }

  void exit(engine::Handler handler, const engine::Step* step) override {
    a_.mov(x86::rdi, Imm(step));
    a_.mov(first_scratch, Imm(reinterpret_cast<std::uintptr_t>(handler)));
    a_.jmp(way_out_);
  }

  /// A handler gets the step, frame, memory, integer, fuel and machine in rdi, rsi, rdx, ecx, r8d and r9.
  void finish(engine::Handler leaving, const engine::Step* any_step) override {
    for (const auto& [start, end] : saturations_) saturate(start, end);
    a_.bind(way_in_);
    for (const Gp& kept : kept_for_the_caller) a_.push(kept);
    a_.sub(x86::rsp, sizeof(Context));
    a_.mov(context, x86::rsp);
    a_.mov(x86::qword_ptr(context, offsetof(Context, machine)), x86::r9);
    a_.mov(frame, x86::rsi);
    a_.mov(memory, x86::rdx);
    a_.mov(fuel, x86::r8d);
    a_.call(first_scratch);
    a_.mov(x86::ecx, x86::eax);
    a_.movd(x86::xmm0, x86::eax);
    exit(leaving, any_step);

    a_.bind(way_out_);
    a_.mov(x86::rsi, frame);
    a_.mov(x86::rdx, memory);
    a_.mov(x86::r8d, fuel);
    a_.mov(x86::r9, x86::qword_ptr(context, offsetof(Context, machine)));
    a_.lea(x86::rsp, x86::ptr(context, sizeof(Context)));
    std::for_each(kept_for_the_caller.rbegin(), kept_for_the_caller.rend(), [&](const Gp& kept) { a_.pop(kept); });
    a_.jmp(first_scratch);
  }

 private:
  // Operands

  static x86::Mem slot(Place place) {
    return x86::ptr(context, offset_of_slot(place.number), place.type == Type::pointer ? 8 : 4);
  }

  [[nodiscard]] bool is_immediate(Place place) const {
    return is_constant(place) && asmjit::Support::isInt32(source(place).number);
  }

  /// A float is taken by its bits.
  void load(const Gp& to, Place from) {
    if (from.kind == Place::in_slot) {
      a_.mov(to, slot(from));
    } else if (is_constant(from)) {
      a_.mov(to, source(from).number);
    } else if (from.kind == Place::fixed) {
      a_.lea(to, address(source(from)));
    } else if (from.type == Type::real) {
      a_.movd(to, x86::xmm(from.number));
    } else if (from.number != to.id()) {
      a_.mov(to, sized(from.number, from.type));
    }
  }

  void load(const x86::Xmm& to, Place from) {
    if (from.kind != Place::in_register || from.number != to.id())
      a_.emit(from.kind == Place::in_register ? Instruction::kIdMovaps : Instruction::kIdMovss, to, readable(from));
  }

  Gp in_register(Place place, const Gp& scratch = first_scratch) {
    const bool is_there = place.kind == Place::in_register && place.type != Type::real;
    const Gp result = sized(is_there ? place.number : scratch.id(), place.type);
    load(result, place);
    return result;
  }

  x86::Xmm in_real_register(Place place) {
    const x86::Xmm result = place.kind == Place::in_register ? x86::xmm(place.number) : real_scratch;
    load(result, place);
    return result;
  }

  /// In a register or in memory.
  asmjit::Operand addressable(Place place) {
    if (place.kind == Place::in_slot) return slot(place);
    if (place.type != Type::real) return in_register(place, second_scratch);
    if (place.kind == Place::in_register) return x86::xmm(place.number);
    return x86::dword_ptr(literal(source(place).number));
  }

  /// The same, or an immediate.
  asmjit::Operand readable(Place place) {
    if (place.type != Type::real && is_immediate(place)) return Imm(source(place).number);
    return addressable(place);
  }

  x86::Mem address(const Node& node) {
    const Gp base = in_register(input(node, 0));
    const auto displacement = static_cast<std::int32_t>(node.number);
    if (node.inputs[1] == 0) return x86::ptr(base, displacement, node.size);
    return x86::ptr(base, in_register(input(node, 1), second_scratch).r64(), node.shift, displacement, node.size);
  }

  void store(x86::Mem to, Place from) {
    const std::uint32_t size = to.size();
    if (is_immediate(from)) {
      const std::int64_t bits = source(from).number;
      a_.mov(to, size < 4 ? bits & ((1 << (8 * size)) - 1) : bits);
    } else if (from.kind == Place::in_register && from.type == Type::real) {
      a_.movss(to, x86::xmm(from.number));
    } else {
      if (from.kind != Place::in_register && to.hasIndex() && to.indexId() == second_scratch.id()) {
        a_.lea(first_scratch, to);
        to = x86::ptr(first_scratch, 0, size);
      }
      const Gp value = in_register(from, second_scratch);
      a_.mov(to, size == 1 ? Gp(value.r8Lo()) : size == 2 ? Gp(value.r16()) : value);
    }
  }

  void deliver(Place result, const Gp& value) { move(result, {Place::in_register, result.type, value.id()}); }

  // Tests

  CondCode compare(const Node& node, Test test) {
    const CondCode holds = input(node, 0).type == Type::real
                               ? compare_reals(input(node, 0), input(node, 1), test.relation)
                               : compare(input(node, 0), input(node, 1), test.relation);
    return test.holds ? holds : x86::negateCond(holds);
  }

  CondCode compare(Place left, Place right, Test::Relation relation) {
    const bool is_swapped = is_constant(left);
    if (is_swapped) std::swap(left, right);
    constexpr std::array codes{CondCode::kE, CondCode::kL, CondCode::kLE, CondCode::kB, CondCode::kNZ};
    const Gp first = in_register(left);
    if (relation != Test::overlaps) {
      a_.emit(Instruction::kIdCmp, first, readable(right));
    } else {
      a_.emit(Instruction::kIdTest, first, is_immediate(right) ? readable(right) : in_register(right, second_scratch));
    }
    return is_swapped ? x86::reverseCond(codes.at(relation)) : codes.at(relation);
  }

  /// With a NaN none of these codes holds.
  CondCode compare_reals(Place left, Place right, Test::Relation relation) {
    if (relation != Test::equal) {
      a_.emit(Instruction::kIdUcomiss, in_real_register(right), readable(left));
      return relation == Test::less ? CondCode::kA : CondCode::kAE;
    }
    load(real_scratch, left);
    a_.emit(Instruction::kIdCmpss, real_scratch, readable(right), Imm(x86::CmpImm::kEQ));
    a_.movd(x86::eax, real_scratch);
    a_.test(x86::eax, x86::eax);
    return CondCode::kNZ;
  }

  Gp select(CondCode holds, Place yes, Place no, const Gp& target) {
    if (yes.kind == Place::in_register && yes.number == target.id()) {
      std::swap(yes, no);
      holds = x86::negateCond(holds);
    }
    load(target, no);
    a_.emit(x86::Inst::cmovccFromCond(holds), target, addressable(yes));
    return target;
  }

  // Arithmetic. Each of these returns the register of the result, which need not be the target.

  Gp compute(const Node& node, const Gp& target) {
    const Place left = input(node, 0);
    const Place right = input(node, 1);
    switch (node.op) {
      case Op::add: return add(left, right, target);
      case Op::subtract: return binary(Instruction::kIdSub, left, right, target, false);
      case Op::multiply: return multiply(left, right, target);
      case Op::divide:
      case Op::remainder: return divide(node);
      case Op::bit_and: return binary(Instruction::kIdAnd, left, right, target, true);
      case Op::bit_or: return binary(Instruction::kIdOr, left, right, target, true);
      case Op::bit_xor: return binary(Instruction::kIdXor, left, right, target, true);
      case Op::shift_left: return shift(Instruction::kIdShl, left, right, target);
      case Op::shift_right: return shift(Instruction::kIdSar, left, right, target);
      case Op::minimum: return select(compare(left, right, Test::less), left, right, target);
      case Op::maximum: return select(compare(left, right, Test::less), right, left, target);
      case Op::select: return select(compare(node, node.test), input(node, 2), input(node, 3), target);
      case Op::scale: return scale(node);
      case Op::absolute:
        load(x86::eax, left);
        a_.neg(x86::eax);
        a_.emit(Instruction::kIdCmovs, x86::eax, addressable(left));
        return x86::eax;
      case Op::to_integer: return to_integer(left);
      case Op::reinterpret: load(target, left); return target;
      case Op::compare:
        a_.set(compare(node, node.test), x86::al);
        a_.movzx(target, x86::al);
        return target;
      case Op::address: a_.lea(target, address(node)); return target;
      case Op::invoke: return invoke(left, right);
      default:
        a_.emit(node.size >= 4   ? Instruction::kIdMov
                : node.is_signed ? Instruction::kIdMovsx
                                 : Instruction::kIdMovzx,
                target, address(node));
    }
    return target;
  }

  Gp binary(Instruction instruction, Place left, Place right, Gp target, bool commutes) {
    if (right.kind == Place::in_register && right.number == target.id() && left != right) {
      if (commutes) std::swap(left, right);
      if (!commutes) target = x86::eax;
    }
    load(target, left);
    a_.emit(instruction, target, readable(right));
    return target;
  }

  Gp add(Place left, Place right, const Gp& target) {
    if (left.kind != Place::in_register || left.number == target.id() || right.kind == Place::in_slot)
      return binary(Instruction::kIdAdd, left, right, target, true);
    const x86::Gpq first = x86::gpq(left.number);
    a_.lea(target, is_constant(right) ? x86::ptr(first, static_cast<std::int32_t>(source(right).number))
                                      : x86::ptr(first, x86::gpq(right.number)));
    return target;
  }

  Gp multiply(Place left, Place right, const Gp& target) {
    if (!is_constant(right)) return binary(Instruction::kIdImul, left, right, target, true);
    const std::int64_t factor = source(right).number;
    const Gp value = in_register(left);
    if (factor == 3 || factor == 5 || factor == 9) {
      a_.lea(target, x86::ptr(value.r64(), value.r64(), asmjit::Support::ctz(static_cast<std::uint32_t>(factor - 1))));
    } else {
      a_.imul(target, value, factor);
    }
    return target;
  }

  Gp divide(const Node& node) {
    load(x86::eax, input(node, 0));
    load(x86::ecx, input(node, 1));
    if (may_be(node, 1, -1)) {
      // The least int divided by -1 would trap. Its negation, which wraps, divided by 1 does not.
      const Label ready = a_.newLabel();
      a_.cmp(x86::ecx, -1);
      a_.short_().jne(ready);
      a_.neg(x86::eax);
      a_.neg(x86::ecx);
      a_.bind(ready);
    }
    a_.movq(real_scratch, x86::rdx);
    a_.cdq(x86::edx, x86::eax);
    a_.idiv(x86::edx, x86::eax, x86::ecx);
    if (node.is(Op::remainder)) a_.mov(x86::eax, x86::edx);
    a_.movq(x86::rdx, real_scratch);
    return x86::eax;
  }

  Gp shift(Instruction instruction, Place value, Place count, const Gp& target) {
    if (!is_constant(count)) load(x86::ecx, count);
    load(target, value);
    a_.emit(instruction, target,
            is_constant(count) ? asmjit::Operand(Imm(source(count).number & 31)) : asmjit::Operand(x86::cl));
    return target;
  }

  Gp scale(const Node& node) {
    a_.emit(Instruction::kIdMovsxd, x86::rax, addressable(input(node, 0)));
    a_.mov(x86::ecx, node.number);
    a_.imul(x86::rax, x86::rcx);
    a_.sar(x86::rax, node.shift);
    return x86::eax;
  }

  /// The processor gives the least int for all that does not fit, and only that int overflows when 1 is taken from it.
  Gp to_integer(Place value) {
    const x86::Xmm number = in_real_register(value);
    const auto [start, end] = saturations_.emplace_back(a_.newLabel(), a_.newLabel());
    a_.cvttss2si(x86::eax, number);
    a_.movd(x86::ecx, number);
    a_.cmp(x86::eax, 1);
    a_.jo(start);
    a_.bind(end);
    return x86::eax;
  }

  /// As ints, the bits of negative floats are those up to minus infinity's. All else becomes the largest int.
  void saturate(const Label& start, const Label& end) {
    a_.bind(start);
    a_.cmp(x86::ecx, minus_infinity);
    a_.jle(end);
    a_.dec(x86::eax);
    a_.jmp(end);
  }

  Gp invoke(Place function, Place argument) {
    const x86::Mem stack_pointer = x86::qword_ptr(context, offsetof(Context, stack_pointer));
    load(first_scratch, function);
    load(x86::rdi, argument);
    a_.mov(stack_pointer, x86::rsp);
    a_.and_(x86::rsp, -16);
    a_.call(first_scratch);
    a_.mov(x86::rsp, stack_pointer);
    return x86::eax;
  }

  x86::Xmm compute_real(const Node& node, Place result) {
    const x86::Xmm target = result.kind == Place::in_register ? x86::xmm(result.number) : real_scratch;
    const Place left = input(node, 0);
    if (node.op >= Op::add && node.op <= Op::divide) return binary_real(node, target);
    if (node.is(Op::load)) {
      a_.movss(target, address(node));
    } else if (node.is(Op::reinterpret)) {
      a_.movd(target, in_register(left));
    } else if (node.is(Op::to_real)) {
      // The conversion would otherwise wait for whatever wrote the register last.
      a_.xorps(target, target);
      a_.emit(Instruction::kIdCvtsi2ss, target, addressable(left));
    } else {
      load(target, left);
      if (node.is(Op::negate)) a_.xorps(target, x86::ptr(literal(sign_bit)));
      if (node.is(Op::absolute)) a_.andps(target, x86::ptr(literal(~sign_bit)));
      if (node.is(Op::square_root)) a_.sqrtss(target, target);
      if (node.is(Op::round_down)) a_.roundss(target, target, quietly_down);
      if (node.is(Op::round_up)) a_.roundss(target, target, quietly_up);
    }
    return target;
  }

  x86::Xmm binary_real(const Node& node, x86::Xmm target) {
    constexpr std::array instructions{Instruction::kIdAddss, Instruction::kIdSubss, Instruction::kIdMulss,
                                      Instruction::kIdDivss};
    Place left = input(node, 0);
    Place right = input(node, 1);
    if (right.kind == Place::in_register && right.number == target.id() && left != right) {
      const bool commutes = node.is(Op::add) || node.is(Op::multiply);
      if (commutes) std::swap(left, right);
      if (!commutes) target = real_scratch;
    }
    load(target, left);
    a_.emit(instructions.at(static_cast<std::size_t>(node.op) - static_cast<std::size_t>(Op::add)), target,
            readable(right));
    return target;
  }

  x86::Assembler a_;
  Label way_in_ = a_.newLabel();
  Label way_out_ = a_.newLabel();
  std::vector<std::pair<Label, Label>> saturations_;
};

}  // namespace

Processor x86_64() {
  return {{changed, preserved, reals, memory.id(), frame.id(), context.id(), fuel.id()},
          [] { return asmjit::CpuInfo::host().features().x86().hasSSE4_1(); },
          [](asmjit::CodeHolder& code, const Graph& graph, const Allocation& allocation) -> std::unique_ptr<Target> {
            return std::make_unique<X86>(code, graph, allocation);
          }};
}

}  // namespace mote::jit
