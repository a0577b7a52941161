#include "kernel/engine/unit.hpp"

#include <functional>

#include "kernel/engine/flow.hpp"
#include "kernel/engine/handlers/encode.hpp"
#include "kernel/engine/registers.hpp"
#include "kernel/engine/translator.hpp"

namespace mote::engine {
namespace {

using Kind = Operation::Kind;

/// Inlining may add this many instructions, and as many again as the image has.
constexpr std::size_t least_inlining_allowance = 20000;

/// For each label, the index of the step that it stands before. Returns the number of steps too.
std::size_t place_labels(const Draft& draft, std::vector<std::int32_t>& positions) {
  positions.resize(draft.label_count);
  std::int32_t count = 0;
  for (const Operation& operation : draft.operations) {
    if (operation.is(Kind::label)) {
      positions[operation.target] = count;
    } else {
      ++count;
    }
  }
  return count;
}

void complete_builtin_sites(const Draft& draft, Routine& routine) {
  for (std::size_t index = 0; index < routine.builtin_sites.size(); ++index) {
    BuiltinSite& site = routine.builtin_sites[index];
    site.call.arguments = site.arguments.data();
    site.call.count = static_cast<std::uint32_t>(site.arguments.size());
    for (std::size_t patch = 0; patch < site.patches.size(); ++patch) {
      site.patches[patch].offset = draft.patch_operands[index][patch].value;
    }
  }
}

}  // namespace

Unit::Unit(SharedImage image, Linkage linkage, LoweringOptions options)
    : shared_image_(std::move(image)),
      linkage_(std::move(linkage)),
      options_(options),
      routines_(image_.functions.size()),
      tables_(image_.tables.size()) {
  inlining_allowance_ += least_inlining_allowance;
  for (const Function& function : image_.functions) inlining_allowance_ += function.code.size();
}

const Routine& Unit::routine(std::uint32_t function) {
  require(function);
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
  for (std::size_t index = 0; index < to_lower_.size(); ++index) lower(routines_[to_lower_[index]]);
  for (const PendingCall& call : to_link_) link_call(*call.step, routines_[call.function]);
  for (const std::uint32_t lowered : to_lower_) {
    if (compiles_all_) native_->compile(routines_[lowered]);
  }
  to_lower_.clear();
  to_link_.clear();
  return routines_[function];
}

void Unit::require(std::uint32_t function) {
  if (routines_[function].function != nullptr) return;
  routines_[function].function = &image_.functions[function];
  to_lower_.push_back(function);
}

const std::vector<const Routine*>& Unit::table(std::uint32_t index) {
  std::vector<const Routine*>& targets = tables_[index];
  if (!targets.empty()) return targets;
  for (const std::uint32_t entry : image_.tables[index].entries) {
    if (entry > 0) require(entry - 1);
    targets.push_back(entry > 0 ? &routines_[entry - 1] : nullptr);
  }
  return targets;
}

Draft Unit::draft_of(Routine& routine, std::size_t& allowance) const {
  Draft draft = translate(image_, linkage_, options_, allowance, routine);
  if (options_.fuses) straighten(draft);
  allocate_frame(draft);
  return draft;
}

void Unit::lower(Routine& routine) {
  routine.inlining_allowance = inlining_allowance_;
  Draft draft = draft_of(routine, inlining_allowance_);
  if (options_.fuses) use_accumulators(draft);
  routine.stack_need = draft.layout.size() + draft.argument_size;
  complete_builtin_sites(draft, routine);
  assemble(draft, routine);
}

void Unit::assemble(Draft& draft, Routine& routine) {
  std::vector<std::int32_t> positions;
  // Steps point to each other, so they must not move.
  routine.steps.reserve(place_labels(draft, positions));
  for (const std::vector<Label>& labels : draft.jump_tables) {
    auto& targets = routine.jump_tables.emplace_back();
    for (const Label label : labels) targets.push_back(routine.steps.data() + positions[label]);
  }

  for (const Operation& operation : draft.operations) {
    if (operation.is(Kind::label)) continue;
    Surroundings around{.frame_size = draft.layout.size()};
    if (operation.has_label()) around.target = routine.steps.data() + positions[operation.target];
    if (operation.is(Kind::jump_table)) around.jump_table = routine.jump_tables[operation.target];
    if (operation.is(Kind::call_indirect)) around.function_table = table(operation.target);
    if (operation.is(Kind::call_builtin)) around.builtin_site = &routine.builtin_sites[operation.target];
    routine.steps.push_back(encode(operation, around));
    routine.origin_of_step.push_back(operation.origin);
    if (operation.is(Kind::call)) {
      require(operation.target);
      to_link_.push_back({&routine.steps.back(), operation.target});
    }
  }
}

const Routine* Unit::find(const Step* step) const {
  for (const Routine& routine : routines_) {
    const Step* first = routine.steps.data();
    if (!std::less()(step, first) && std::less()(step, first + routine.steps.size())) return &routine;
  }
  return nullptr;
}

void Unit::describe(const Step* step, std::vector<CallSite>& stack) const {
  const Routine* routine = find(step);
  if (routine == nullptr) return;
  for (std::uint32_t index = routine->origin_of_step[step - routine->steps.data()]; index != Origin::not_inlined;) {
    const Origin& origin = routine->origins[index];
    stack.push_back({origin.function->name, image_.place(origin.source)});
    index = origin.caller;
  }
}

// With the JIT

void Unit::compile_all(const Jit& jit) {
  native_.reset(jit.attach(*this));
  compiles_all_ = true;
}

bool Unit::notice(const Jit& jit, const Routine& routine, std::int64_t fuel) {
  if (!native_) native_.reset(jit.attach(*this));
  return native_->notice(routines_[&routine - routines_.data()], fuel);
}

Draft Unit::redraft(Routine& routine) {
  Routine again{.function = routine.function};
  std::size_t allowance = routine.inlining_allowance;
  Draft draft = draft_of(again, allowance);
  Step* step = routine.steps.data();
  for (const Operation& operation : draft.operations) {
    Surroundings around;
    if (operation.is(Kind::call_builtin)) around.builtin_site = &routine.builtin_sites[operation.target];
    if (!operation.is(Kind::label)) (step++)->handler = encode(operation, around).handler;
  }
  return draft;
}

Handler Unit::leaving_handler() const {
  return encode({.kind = Kind::leave, .letter = 'i', .left = {Operand::Kind::local, 'i'}}, {}).handler;
}

}  // namespace mote::engine
