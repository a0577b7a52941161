// AArch64 with its standard calling convention. It needs no more than ARMv8.0, which is a Raspberry Pi 3.
#include <asmjit/arm.h>
#include <asmjit/arm/a64assembler.h>
#include <asmjit/arm/a64utils.h>

#include "jit/emit/target.hpp"

namespace mote::jit {
namespace {

namespace a64 = asmjit::a64;
using a64::CondCode;
using a64::Gp;
using asmjit::Imm;
using Instruction = a64::Inst::Id;

constexpr auto frame = a64::x19;
constexpr auto memory = a64::x20;
constexpr auto fuel = a64::w21;
constexpr auto context = a64::x22;
constexpr auto link = a64::x30;
// No value lives in these. The first two take operands, and the far one serves offsets that no instruction can hold.
constexpr auto first_scratch = a64::x15;
constexpr auto second_scratch = a64::x16;
constexpr auto far_scratch = a64::x17;
constexpr auto third_scratch = a64::x14;
constexpr auto first_real_scratch = a64::s30;
constexpr auto second_real_scratch = a64::s31;

constexpr auto changed = std::to_array<std::uint8_t>({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13});
constexpr auto preserved = std::to_array<std::uint8_t>({23, 24, 25, 26, 27, 28});
constexpr auto reals =
    std::to_array<std::uint8_t>({0, 1, 2, 3, 4, 5, 6, 7, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29});
// From this one to the link register, in pairs.
constexpr std::uint32_t first_kept_for_the_caller = 19;

constexpr std::int64_t largest_immediate = 4095;
constexpr std::int32_t stack_step = 16;
static_assert(sizeof(Context) % stack_step == 0 && sizeof(Context) <= largest_immediate);

Gp sized(std::uint32_t number, Type type) { return type == Type::pointer ? Gp(a64::x(number)) : a64::w(number); }

class AArch64 final : public Target {
 public:
  AArch64(asmjit::CodeHolder& code, const Graph& graph, const Allocation& allocation)
      : Target(graph, allocation), a_(&code) {}

  asmjit::BaseAssembler& assembler() override { return a_; }

  /// It leaves the flags as they are.
  void move(Place to, Place from) override {
    if (to == from) return;
    if (to.kind == Place::in_slot) return store(slot(to), from, sizeof(std::int32_t));
    if (to.type == Type::real) return load(a64::s(to.number), from);
    load(sized(to.number, to.type), from);
  }

  void perform(const Node& node, Place result) override {
    const bool is_in_register = result.kind == Place::in_register;
    if (node.is(Op::store)) return store(address(node), input(node, 2), node.size);
    if (node.is(Op::spend)) return void(a_.emit(Instruction::kIdSubs, fuel, fuel, summand(input(node, 0))));
    if (node.type == Type::real) {
      compute(node, is_in_register ? a64::s(result.number) : first_real_scratch);
      if (!is_in_register) a_.str(first_real_scratch, slot(result));
      return;
    }
    const Gp target = sized(is_in_register ? result.number : first_scratch.id(), node.type);
    compute(node, target);
    if (!is_in_register) a_.str(target, slot(result));
  }

  void call(const Node& node, Place result, const Label& own_start) override {
    const Gp code = node.inputs[0] != 0 ? in_register(input(node, 0), first_scratch) : Gp();
    add_offset(frame, frame, node.number);
    call_keeping_link(code.isValid() ? asmjit::Operand(code) : asmjit::Operand(own_start));
    add_offset(frame, frame, -node.number);
    move(result, {Place::in_register, Type::integer, first_scratch.id()});
  }

  void leave(const Node& node) override {
    load(first_scratch.w(), input(node, 0));
    a_.ret(link);
  }

  void jump(const Label& label) override { a_.b(label); }
  void jump_if(const Node& node, Test test, const Label& label) override { a_.b(compare(node, test), label); }
  void jump_if_fuel(bool is_left, const Label& label) override { a_.b(is_left ? CondCode::kGE : CondCode::kLT, label); }

  void dispatch(const Node& node, const Label& table) override {
    const Gp index = in_register(input(node, 0), second_scratch);
    a_.adr(first_scratch, table);
    a_.ldrsw(second_scratch, a64::ptr(first_scratch, index.x(), a64::lsl(2)));
    a_.add(first_scratch, first_scratch, second_scratch);
    a_.br(first_scratch);
  }

  void enter(const Label& label) override {
    a_.adr(second_scratch, label);
    a_.b(way_in_);
  }

  void exit(engine::Handler handler, const engine::Step* step) override {
    a_.mov(a64::x0, reinterpret_cast<std::uintptr_t>(step));
    a_.mov(second_scratch, reinterpret_cast<std::uintptr_t>(handler));
    a_.b(way_out_);
  }

  /// A handler gets the step, frame, memory, integer, fuel and machine in the registers 0 to 5.
  void finish(engine::Handler leaving, const engine::Step* any_step) override {
    a_.bind(way_in_);
    for (std::uint32_t kept = first_kept_for_the_caller; kept < link.id(); kept += 2)
      a_.stp(a64::x(kept), a64::x(kept + 1), a64::ptr_pre(a64::sp, -stack_step));
    a_.sub(a64::sp, a64::sp, sizeof(Context));
    a_.mov(context, a64::sp);
    a_.str(a64::x5, a64::ptr(context, offsetof(Context, machine)));
    a_.mov(frame, a64::x1);
    a_.mov(memory, a64::x2);
    a_.mov(fuel, a64::w4);
    a_.blr(second_scratch);
    a_.mov(a64::w3, first_scratch.w());
    a_.fmov(a64::s0, first_scratch.w());
    exit(leaving, any_step);

    a_.bind(way_out_);
    a_.mov(a64::x1, frame);
    a_.mov(a64::x2, memory);
    a_.mov(a64::w4, fuel);
    a_.ldr(a64::x5, a64::ptr(context, offsetof(Context, machine)));
    a_.add(a64::sp, context, sizeof(Context));
    for (std::uint32_t kept = link.id(); kept > first_kept_for_the_caller; kept -= 2)
      a_.ldp(a64::x(kept - 1), a64::x(kept), a64::ptr_post(a64::sp, stack_step));
    a_.br(second_scratch);
  }

 private:
  // Operands

  static a64::Mem slot(Place place) { return a64::ptr(context, offset_of_slot(place.number)); }

  void add_offset(const Gp& to, const Gp& from, std::int64_t offset) {
    if (std::abs(offset) <= largest_immediate)
      return void(a_.emit(offset < 0 ? Instruction::kIdSub : Instruction::kIdAdd, to, from, Imm(std::abs(offset))));
    const Gp far = to.isGpX() ? Gp(far_scratch) : far_scratch.w();
    load_constant(far, offset);
    a_.add(to, from, far);
  }

  void load_constant(const Gp& to, std::int64_t bits) {
    a_.mov(to, to.isGpX() ? static_cast<std::uint64_t>(bits) : static_cast<std::uint32_t>(bits));
  }

  /// A float is taken by its bits.
  void load(const Gp& to, Place from) {
    if (from.kind == Place::in_slot) {
      a_.ldr(to, slot(from));
    } else if (is_constant(from)) {
      load_constant(to, source(from).number);
    } else if (from.kind == Place::fixed) {
      add_offset(to, in_register(input(source(from), 0), to), source(from).number);
    } else if (from.type == Type::real) {
      a_.fmov(to, a64::s(from.number));
    } else if (from.number != to.id()) {
      a_.mov(to, sized(from.number, from.type));
    }
  }

  void load(const a64::VecS& to, Place from) {
    if (from.kind != Place::in_register) {
      a_.ldr(to, from.kind == Place::in_slot ? slot(from) : a64::ptr(literal(source(from).number)));
    } else if (from.number != to.id()) {
      a_.fmov(to, a64::s(from.number));
    }
  }

  Gp in_register(Place place, const Gp& scratch) {
    const bool is_there = place.kind == Place::in_register && place.type != Type::real;
    const Gp result = sized(is_there ? place.number : scratch.id(), place.type);
    load(result, place);
    return result;
  }

  a64::VecS in_register(Place place, const a64::VecS& scratch) {
    const a64::VecS result = place.kind == Place::in_register ? a64::s(place.number) : scratch;
    load(result, place);
    return result;
  }

  /// The second operand of an addition, a subtraction or a comparison.
  asmjit::Operand summand(Place place) {
    if (is_constant(place) && source(place).number >= 0 && source(place).number <= largest_immediate)
      return Imm(source(place).number);
    return in_register(place, second_scratch);
  }

  /// The second operand of an operation on bits.
  asmjit::Operand mask(Place place) {
    if (is_constant(place) && a64::Utils::isLogicalImm(static_cast<std::uint32_t>(source(place).number), 32))
      return Imm(static_cast<std::uint32_t>(source(place).number));
    return in_register(place, second_scratch);
  }

  /// The base of an address plus its index, if it has one.
  Gp indexed(const Node& node) {
    const Gp base = in_register(input(node, 0), first_scratch);
    if (node.inputs[1] == 0) return base;
    a_.add(first_scratch, base, in_register(input(node, 1), second_scratch).x(), a64::lsl(node.shift));
    return first_scratch;
  }

  a64::Mem address(const Node& node) {
    if (node.inputs[1] != 0 && node.number == 0 && (node.shift == 0 || 1 << node.shift == node.size)) {
      const Gp base = in_register(input(node, 0), first_scratch);
      return a64::ptr(base, in_register(input(node, 1), second_scratch).x(), a64::lsl(node.shift));
    }
    const Gp base = indexed(node);
    const bool is_scaled =
        node.number >= 0 && node.number % node.size == 0 && node.number / node.size <= largest_immediate;
    if (is_scaled) return a64::ptr(base, static_cast<std::int32_t>(node.number));
    load_constant(far_scratch, node.number);
    return a64::ptr(base, far_scratch);
  }

  void store(const a64::Mem& to, Place from, std::size_t size) {
    if (from.kind == Place::in_register && from.type == Type::real) return void(a_.str(a64::s(from.number), to));
    // A fixed address may need the far scratch register itself.
    const bool is_crowded = from.kind == Place::fixed && to.hasIndex() && to.indexId() == far_scratch.id();
    if (is_crowded) a_.add(first_scratch, a64::x(to.baseId()), far_scratch);
    const Instruction narrow = size == 1 ? Instruction::kIdStrb : Instruction::kIdStrh;
    a_.emit(size < 4 ? narrow : Instruction::kIdStr, in_register(from, third_scratch),
            is_crowded ? a64::ptr(first_scratch) : to);
  }

  void call_keeping_link(const asmjit::Operand& code) {
    a_.str(link, a64::ptr_pre(a64::sp, -stack_step));
    a_.emit(code.isLabel() ? Instruction::kIdBl : Instruction::kIdBlr, code);
    a_.ldr(link, a64::ptr_post(a64::sp, stack_step));
  }

  // Tests

  CondCode compare(const Node& node, Test test) {
    const CondCode holds = compare(input(node, 0), input(node, 1), test.relation);
    return test.holds ? holds : a64::negateCond(holds);
  }

  CondCode compare(Place left, Place right, Test::Relation relation) {
    // With a NaN none of the codes for floats holds.
    constexpr std::array for_reals{CondCode::kEQ, CondCode::kMI, CondCode::kLS};
    constexpr std::array for_others{CondCode::kEQ, CondCode::kLT, CondCode::kLE, CondCode::kLO, CondCode::kNE};
    if (left.type == Type::real) {
      a_.fcmp(in_register(left, first_real_scratch), in_register(right, second_real_scratch));
      return for_reals.at(relation);
    }
    const Gp first = in_register(left, first_scratch);
    if (relation == Test::overlaps) a_.emit(Instruction::kIdTst, first, mask(right));
    if (relation != Test::overlaps) a_.emit(Instruction::kIdCmp, first, summand(right));
    return for_others.at(relation);
  }

  void select(CondCode holds, Place yes, Place no, const Gp& target) {
    a_.csel(target, in_register(yes, first_scratch), in_register(no, second_scratch), holds);
  }

  // Arithmetic

  void compute(const Node& node, const Gp& target) {
    const Place left = input(node, 0);
    const Place right = input(node, 1);
    switch (node.op) {
      case Op::minimum: return select(compare(left, right, Test::less), left, right, target);
      case Op::maximum: return select(compare(left, right, Test::less), right, left, target);
      case Op::select: return select(compare(node, node.test), input(node, 2), input(node, 3), target);
      case Op::compare: return void(a_.cset(target, compare(node, node.test)));
      case Op::reinterpret: return load(target, left);
      case Op::address: return add_offset(target, indexed(node), node.number);
      case Op::to_integer: {
        // The instruction saturates, but gives 0 for a NaN.
        const a64::VecS number = in_register(left, first_real_scratch);
        a_.fcvtzs(target, number);
        a_.fcmp(number, number);
        load_constant(second_scratch.w(), INT32_MAX);
        return void(a_.csel(target, target, second_scratch.w(), CondCode::kVC));
      }
      case Op::load: {
        const Instruction half = node.is_signed ? Instruction::kIdLdrsh : Instruction::kIdLdrh;
        const Instruction narrow = node.size == 1 ? Instruction::kIdLdrb : half;
        return void(a_.emit(node.size < 4 ? narrow : Instruction::kIdLdr, target, address(node)));
      }
      case Op::invoke:
        load(second_scratch, left);
        load(a64::x0, right);
        call_keeping_link(second_scratch);
        return void(a_.mov(target, a64::w0));
      default: return calculate(node, in_register(left, first_scratch), target);
    }
  }

  void calculate(const Node& node, const Gp& left, const Gp& target) {
    const Place right = input(node, 1);
    const auto count = [&] {
      return is_constant(right) ? asmjit::Operand(Imm(source(right).number & 31)) : in_register(right, second_scratch);
    };
    switch (node.op) {
      case Op::add:
        if (is_constant(right)) return add_offset(target, left, source(right).number);
        a_.emit(Instruction::kIdAdd, target, left, summand(right));
        break;
      case Op::subtract: a_.emit(Instruction::kIdSub, target, left, summand(right)); break;
      case Op::multiply: a_.mul(target, left, in_register(right, second_scratch)); break;
      case Op::divide: a_.sdiv(target, left, in_register(right, second_scratch)); break;
      case Op::remainder: {
        const Gp divisor = in_register(right, second_scratch);
        a_.sdiv(third_scratch.w(), left, divisor);
        a_.msub(target, third_scratch.w(), divisor, left);
        break;
      }
      case Op::bit_and: a_.emit(Instruction::kIdAnd, target, left, mask(right)); break;
      case Op::bit_or: a_.emit(Instruction::kIdOrr, target, left, mask(right)); break;
      case Op::bit_xor: a_.emit(Instruction::kIdEor, target, left, mask(right)); break;
      case Op::shift_left: a_.emit(Instruction::kIdLsl, target, left, count()); break;
      case Op::shift_right: a_.emit(Instruction::kIdAsr, target, left, count()); break;
      case Op::scale:
        a_.sxtw(first_scratch, left);
        load_constant(second_scratch, node.number);
        a_.mul(first_scratch, first_scratch, second_scratch);
        a_.asr(first_scratch, first_scratch, node.shift);
        a_.mov(target, first_scratch.w());
        break;
      default: a_.cmp(left, 0); a_.cneg(target, left, CondCode::kLT);
    }
  }

  void compute(const Node& node, const a64::VecS& target) {
    if (node.is(Op::load)) return void(a_.ldr(target, address(node)));
    if (node.is(Op::to_real)) return void(a_.scvtf(target, in_register(input(node, 0), first_scratch)));
    if (node.is(Op::reinterpret)) return void(a_.fmov(target, in_register(input(node, 0), first_scratch)));
    const a64::VecS left = in_register(input(node, 0), first_real_scratch);
    const auto right = [&] { return in_register(input(node, 1), second_real_scratch); };
    switch (node.op) {
      case Op::add: a_.fadd(target, left, right()); break;
      case Op::subtract: a_.fsub(target, left, right()); break;
      case Op::multiply: a_.fmul(target, left, right()); break;
      case Op::divide: a_.fdiv(target, left, right()); break;
      case Op::negate: a_.fneg(target, left); break;
      case Op::absolute: a_.fabs(target, left); break;
      case Op::square_root: a_.fsqrt(target, left); break;
      case Op::round_down: a_.frintm(target, left); break;
      default: a_.frintp(target, left);
    }
  }

  a64::Assembler a_;
  Label way_in_ = a_.newLabel();
  Label way_out_ = a_.newLabel();
};

}  // namespace

Processor aarch64() {
  return {{changed, preserved, reals, memory.id(), frame.id(), context.id(), fuel.id()},
          [] { return true; },
          [](asmjit::CodeHolder& code, const Graph& graph, const Allocation& allocation) -> std::unique_ptr<Target> {
            return std::make_unique<AArch64>(code, graph, allocation);
          }};
}

}  // namespace mote::jit
