#include "builtins/builtins.hpp"
#include "builtins/program.hpp"
#include "control/commands.hpp"
#include "control/steps.hpp"
#include "services/services.hpp"
#include "settings.hpp"
#include "sim/simulation.hpp"

namespace mote::gpio {
namespace {

class State : public PackState {
 public:
  explicit State(Host host) : board(host), services_(board), words_(host), commands_(add_commands(board)) {
    offer_stimuli(words_, board);
    offer_expectations(words_, board);
  }

  void load_providers() override {
    if (board.simulation != nullptr) board.simulation->add_parts();
  }

  void services_changed() override {
    if (board.simulation == nullptr) return;
    for (Part& part : board.simulation->parts) part.services_changed();
  }

  Board board;

 private:
  Services services_;
  scenario::Words words_;
  std::list<ConsoleCommand> commands_;
};

struct ProgramState final : Program {
  ProgramState(const Slot& slot, State& state) : Program(slot, state.board) {}
};

}  // namespace
}  // namespace mote::gpio

const mote_pack* mote_describe_pack() {
  using namespace mote::gpio;
  static const mote::Pack<State, ProgramState> pack({.name = "gpio", .version = MOTE_VERSION},
                                                    {pin_builtins(), serial_builtins(), i2c_builtins(), spi_builtins(),
                                                     one_wire_builtins(), can_builtins(), light_builtins()},
                                                    declared_settings());
  return pack.description();
}
