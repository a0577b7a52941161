// The JIT as the kernel sees it: when a routine is compiled, and how its code takes the place of some handlers.
#include <new>

#include "jit/emit/emitter.hpp"
#include "jit/emit/executable.hpp"
#include "jit/emit/target.hpp"
#include "jit/graph/passes.hpp"
#include "jit/lift/lift.hpp"
#include "jit/unsupported.hpp"
#include "kernel/engine/native.hpp"

namespace mote::jit {
namespace {

#ifdef __aarch64__
constexpr auto host = aarch64;
#else
constexpr auto host = x86_64;
#endif

/// A routine is hot when the interpreter has spent about as long on it as compiling will take.
constexpr std::int64_t fuel_for_each_step = 10'000;
/// Compiling holds up every slot, so a larger routine is compiled only on demand.
constexpr std::size_t most_steps_unasked = 8000;

class CompiledUnit final : public engine::NativeUnit {
 public:
  explicit CompiledUnit(engine::LoweredUnit& unit)
      : unit_(unit), routines_(unit.routines()), states_(routines_.size()) {
    links_.callees.resize(routines_.size());
    for (const FunctionTable& table : unit.image().tables) {
      auto& entries = links_.tables.emplace_back();
      for (const std::uint32_t entry : table.entries)
        entries.push_back(entry > 0 ? &links_.callees[entry - 1] : nullptr);
    }
  }

  void compile(engine::Routine& routine) override { compile(&routine - routines_.data(), false); }

  bool notice(engine::Routine& routine, std::int64_t fuel) override {
    if (const Callee* misjudged = std::exchange(links_.misjudged, nullptr))
      compile(misjudged - links_.callees.data(), true);
    const Callee* wanted = std::exchange(links_.wanted, nullptr);
    const bool warms_callee = wanted != nullptr && warm(wanted - links_.callees.data(), fuel);
    return warm(&routine - routines_.data(), fuel) || warms_callee;
  }

 private:
  struct State {
    NativeCode code;
    std::int64_t heat = 0;
    bool was_tried = false;
  };

  bool warm(std::size_t function, std::int64_t fuel) {
    State& state = states_[function];
    const std::vector<engine::Step>& steps = routines_[function].steps;
    if (state.was_tried || steps.size() > most_steps_unasked) return false;
    state.heat += fuel;
    if (state.heat >= fuel_for_each_step * std::ssize(steps)) compile(function, false);
    return true;
  }

  /// No task is inside native code between two runs, so earlier code can go at once.
  void compile(std::size_t function, bool is_cautious) {
    engine::Routine& routine = routines_[function];
    Callee& callee = links_.callees[function];
    const engine::Draft draft = unit_.redraft(routine);
    states_[function] = {.was_tried = true};
    callee = {nullptr, routine.stack_need, routine.cost};
    std::vector<engine::Handler> handlers;
    for (const engine::Step& step : routine.steps) handlers.push_back(step.handler);

    try {
      const Subject subject{unit_.image(), routines_, routine, draft, handlers};
      Graph graph = lift(Plan(subject), {callee, links_, processor_.can_round(), is_cautious});
      drop_unused(graph);
      flatten_branches(graph);
      const NativeCode& code = states_[function].code =
          emit(graph, processor_, unit_.leaving_handler(), routine.steps.data());
      callee.code = code.start;
      for (std::size_t entry = 0; entry < graph.entries.size(); ++entry)
        routine.steps[graph.entries[entry].step].handler = code.handlers[entry];
    } catch (const Unsupported&) {
      // The interpreter keeps it.
    } catch (const std::bad_alloc&) {
      // Likewise.
    }
  }

  Processor processor_ = host();
  engine::LoweredUnit& unit_;
  std::span<engine::Routine> routines_;
  std::vector<State> states_;
  Links links_;
};

bool is_allowed() { return make_executable(std::array<std::uint8_t, 1>{}).has_value(); }

}  // namespace
}  // namespace mote::jit

extern "C" [[gnu::visibility("default")]] const mote::engine::Jit* mote_describe_jit() {
  using namespace mote::engine;
  static constexpr Jit jit{MOTE_VERSION, &mote::jit::is_allowed,
                           [](LoweredUnit& unit) -> NativeUnit* { return new mote::jit::CompiledUnit(unit); }};
  return &jit;
}
